// What helps a reader to find a place on the map: the graticule, names and the online base map.

function haloText(pen, text, x, y, colour) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 4, lineJoin: "round", fillStyle: colour });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** `view` is a Leaflet box. `x` and `y` turn degrees into pixels. */
function drawGraticule(pen, view, { x, y }, size) {
  const degrees = (value, sides) => `${+Math.abs(value).toFixed(5)}°${sides[value < 0 ? 1 : 0]}`;
  const rule = path => Object.assign(pen, { strokeStyle: "#1a1a1a30", lineWidth: 1 }).stroke(new Path2D(path));
  pen.font = "11px sans-serif";
  for (const lon of ticks(view.getWest(), view.getEast())) {
    rule(`M${Math.round(x(lon)) + 0.5} 0V${size.y}`);
    if (x(lon) > 50 && x(lon) < size.x - 45) haloText(pen, degrees(lon - 360 * Math.round(lon / 360), "EW"), x(lon) + 3, 13, "#595959");
  }
  pen.textAlign = "right";
  for (const lat of ticks(view.getSouth(), view.getNorth())) {
    rule(`M0 ${Math.round(y(lat)) + 0.5}H${size.x}`);
    if (y(lat) > 30) haloText(pen, degrees(lat, "NS"), size.x - 3, y(lat) - 3, "#595959");
  }
  pen.textAlign = "left";
}

/** A label has a `text`, a `place` and a `font`, and keeps `room` pixels around it free of later labels. */
function drawLabels(pen, labels, { x, y }, size) {
  const taken = [];
  for (const { text, place: [lat, lon], font, room } of labels) {
    const [atX, atY] = [x(lon), y(lat)];
    const isUnderScale = atX < 120 && atY > size.y - 36;
    if (atX < 0 || atX > size.x || atY < 22 || atY > size.y - 8 || isUnderScale) continue;
    pen.font = font;
    const { width } = pen.measureText(text);
    const left = atX + 9 + width > size.x - 45 ? atX - 9 - width : atX + 9;
    if (taken.some(box => left < box.right + room && left + width > box.left - room && Math.abs(atY - box.y) < 15 + room)) continue;
    taken.push({ left, right: left + width, y: atY });
    haloText(pen, text, left, atY + 4, "#1a1a1a");
    pen.fillRect(atX - 1.5, atY - 1.5, 3, 3);
  }
}

/** The protected stations, the user's places and the links' sites. A small network without site names shows its ids. */
function labelsOf({ receivers, places, sites }) {
  const ids = (keeps, font) => range(receivers.id.length).filter(keeps)
    .map(row => ({ text: receivers.id[row], place: [receivers.lat[row], receivers.lon[row]], font, room: 2 }));
  const isProtected = row => receivers.tx_lat[row] === null;
  const named = (list, font) => list.map(([text, place]) => ({ text, place, font, room: list.length > 50 ? 45 : 2 }));
  return [...ids(isProtected, "bold 13px sans-serif"), ...named(places, "italic 13px sans-serif"), ...named(sites, "13px sans-serif"),
          ...(sites.length || receivers.id.length > 30 ? [] : ids(row => !isProtected(row), "13px sans-serif"))];
}

/** Web Mercator tiles for a view. Each is so small that stretching it evenly moves no point by more than a pixel or two. */
function baseTiles(address, view, widthPixels) {
  const zoom = Math.min(18, Math.max(6, Math.round(Math.log2((360 * widthPixels) / (256 * (view.getEast() - view.getWest()))))));
  const count = 2 ** zoom;
  const columnOf = lon => Math.floor(((lon + 180) / 360) * count);
  const rowOf = lat => Math.floor(((1 - Math.asinh(Math.tan((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180)) / Math.PI) / 2) * count);
  const cornerOf = (column, row) => [(Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / count))) * 180) / Math.PI, (360 * column) / count - 180];
  const between = (first, last) => range(last - first + 1).map(index => first + index);
  const tiles = between(columnOf(view.getWest()), columnOf(view.getEast()))
    .flatMap(column => between(rowOf(view.getNorth()), rowOf(view.getSouth())).map(row => [column, row]));
  // A view of half the world would ask the server for too much.
  return tiles.length > 200 ? [] : tiles.map(([column, row]) => L.imageOverlay(
    address.replace("{z}", zoom).replace("{x}", ((column % count) + count) % count).replace("{y}", row),
    [cornerOf(column, row + 1), cornerOf(column + 1, row)], { zIndex: 3, className: "tile" }));
}
