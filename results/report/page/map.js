// The map. It is in plain latitude and longitude, as the rasters are, so no picture needs warping.

const LINK_CLASSES = [
  { below: -20, colour: "#8c1d04", width: 2.4, label: "under −20: fails" },
  { below: -10, colour: "#dc5a12", width: 2.2, label: "−20 to −10: fails" },
  { below: 0, colour: "#f59b23", width: 2, label: "−10 to 0: fails" },
  { below: 10, colour: "#1d63a8", width: 1, label: "0 to 10" },
  { below: Infinity, colour: "#7fb2d9", width: 1, label: "10 or more" },
];

/**
 * Gives `focus(row)`, which shows a receiver with its interferers, and `showVariant`, which colours the links by other
 * classes than their margins. A click on a receiver calls `choose(row)`.
 */
function drawMap(data, choose) {
  const receivers = data.receivers;
  const count = receivers.id.length;
  const own = data.maps.filter(map => map.kind !== "overview" && !map.variant);
  const overview = data.maps.find(map => map.kind === "overview");
  const shownFirst = data.counts.links === 0 && own.length ? own[0] : null;
  const centre = L.latLngBounds(overview.relief_bounds).getCenter();
  const near = lon => lon - 360 * Math.round((lon - centre.lng) / 360);
  const boxOf = ([[south, west], [north, east]]) => L.latLngBounds([south, near(west)], [north, near(west) + east - west]);
  const whole = boxOf(overview.relief_bounds);
  const first = shownFirst ? boxOf(shownFirst.bounds) : whole;
  const stretch = Math.cos((centre.lat * Math.PI) / 180);
  const crs = L.extend({}, L.CRS.Earth, {
    projection: L.Projection.LonLat, transformation: new L.Transformation(stretch / 360, 0, -1 / 360, 0), wrapLng: null, infinite: true,
  });
  // The frame takes the shape of the ground, so that the relief fills it.
  const aspect = (stretch * (first.getEast() - first.getWest())) / (first.getNorth() - first.getSouth());
  byId("map").style.setProperty("--aspect", Math.min(2.2, Math.max(0.6, aspect)));
  const map = L.map("map", { crs, zoomSnap: 0, maxZoom: 18, attributionControl: false, zoomAnimation: false, scrollWheelZoom: false });
  map.fitBounds(first);
  // The wheel scrolls the page until the map has been clicked.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: false }).addTo(map);
  L.imageOverlay(overview.relief, whole, { zIndex: 1 }).addTo(map);
  const tiles = L.layerGroup().addTo(map);
  const labels = labelsOf(data);

  const [canvas, guides] = range(2).map(() => html("canvas", { style: "position:absolute;pointer-events:none" }));
  map.createPane("links").append(canvas, guides);
  map.getPane("links").style.zIndex = 450;
  const byMargin = {
    title: say("linkLegend"), classes: LINK_CLASSES,
    classOf: receivers.margin_db.map(db => (db === null ? LINK_CLASSES.length - 1 : LINK_CLASSES.findIndex(({ below }) => db < below))),
  };
  let shown = byMargin;
  let focused = null;

  function projection() {
    const { lat, lng } = map.containerPointToLatLng([0, 0]);
    const perDegree = crs.scale(map.getZoom()) / 360;
    return { x: lon => (near(lon) - lng) * stretch * perDegree, y: other => (lat - other) * perDegree };
  }

  function drawRow(pen, row, { x, y }, size, dot) {
    const [rxX, rxY] = [x(receivers.lon[row]), y(receivers.lat[row])];
    if (receivers.tx_lat[row] === null) {
      const diamond = new Path2D(`M${rxX - 7} ${rxY}l7 -7l7 7l-7 7Z`);
      pen.fill(diamond);
      pen.save();
      Object.assign(pen, { strokeStyle: "#1a1a1a", lineWidth: 1.5 }).stroke(diamond);
      pen.restore();
      return;
    }
    const [txX, txY] = [x(receivers.tx_lon[row]), y(receivers.tx_lat[row])];
    if (Math.max(rxX, txX) < 0 || Math.min(rxX, txX) > size.x || Math.max(rxY, txY) < 0 || Math.min(rxY, txY) > size.y) return;
    pen.beginPath();
    pen.moveTo(txX, txY);
    pen.lineTo(rxX, rxY);
    pen.stroke();
    // A receiver without a transmitter has no line, so it always gets a dot.
    if (dot || (rxX === txX && rxY === txY)) {
      pen.beginPath();
      pen.arc(rxX, rxY, dot || 1.8, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  function drawFocus(pen, { x, y }) {
    const [toX, toY] = [x(receivers.lon[focused]), y(receivers.lat[focused])];
    Object.assign(pen, { strokeStyle: "#1a1a1a", fillStyle: "#1a1a1a", lineWidth: 2 });
    pen.stroke(new Path2D(`M${toX - 9} ${toY}a9 9 0 1 0 18 0a9 9 0 1 0 -18 0`));
    pen.setLineDash([6, 4]);
    for (const [, [lat, lon]] of data.interferers[focused] ?? []) {
      pen.stroke(new Path2D(`M${x(lon)} ${y(lat)}L${toX} ${toY}`));
      pen.fillRect(x(lon) - 3, y(lat) - 3, 6, 6);
    }
  }

  /** Empties a canvas, and lays it over the view. */
  function freshPen(sheet) {
    const size = map.getSize();
    const ratio = Math.max(2, window.devicePixelRatio || 1); // Enough for print.
    Object.assign(sheet, { width: size.x * ratio, height: size.y * ratio });
    Object.assign(sheet.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(sheet, map.containerPointToLayerPoint([0, 0]));
    const pen = sheet.getContext("2d");
    pen.scale(ratio, ratio);
    return pen;
  }

  function drawGuides() {
    const pen = freshPen(guides);
    drawGraticule(pen, map.getBounds(), projection(), map.getSize());
    if (byId("show-names").checked) drawLabels(pen, labels, projection(), map.getSize());
    tiles.clearLayers();
    if (data.base_map.address && byId("show-base").checked) {
      baseTiles(data.base_map.address, map.getBounds(), map.getSize().x).forEach(tile => tile.on("error", () => tile.remove()).addTo(tiles));
    }
  }

  function drawLinks() {
    const size = map.getSize();
    const pen = freshPen(canvas);
    if (!byId("show-links").checked) return;
    const scales = projection();
    // Marks shrink when the view is crowded, and grow in a small network.
    const inView = (count * size.x * size.y) / (scales.x(whole.getEast()) - scales.x(whole.getWest())) ** 2;
    const weight = inView > 20000 ? 0.45 : count <= 100 ? 2.2 : 1;
    // The worst classes come first, and so are drawn last, on top.
    [...shown.classes.entries()].reverse().forEach(([number, style]) => {
      Object.assign(pen, { strokeStyle: style.colour, fillStyle: style.colour, lineWidth: style.width * weight });
      for (let row = count - 1; row >= 0; --row) {
        if (shown.classOf[row] === number) drawRow(pen, row, scales, size, style.below <= 0 ? 2.8 * Math.min(weight, 1.6) : 0);
      }
    });
    if (focused !== null) drawFocus(pen, scales);
  }

  // The overview's layers are about the links among themselves, which a sharing study does not show.
  const layers = data.maps.filter(owner => !data.sharing || owner !== overview).flatMap(owner => owner.layers.map(layer => ({ owner, ...layer })));
  const titleOf = ({ name, title }) => {
    const eirp = name.match(/^max_eirp_dbm_(.*)/);
    if (name === "criterion") return say("timeCriterion");
    return eirp ? say("maxEirp", eirp[1].replace("_", ".")) : name in TEXTS ? say(name) : title;
  };
  const pictures = L.layerGroup().addTo(map);

  function showLayer() {
    const layer = layers[byId("layer").value];
    const worded = classes => classes.map(({ colour, label }) => ({ colour, label: sayClass(label) }));
    pictures.clearLayers();
    byId("legends").replaceChildren(legend(shown.title, worded(shown.classes)));
    if (layer) {
      const ground = data.maps.find(other => other.name === layer.owner.name && other.relief);
      const bounds = boxOf(ground.relief_bounds);
      L.imageOverlay(ground.relief, bounds, { zIndex: 2 }).addTo(pictures);
      L.imageOverlay(layer.picture, boxOf(layer.owner.bounds), { zIndex: 4, opacity: 0.8, className: "cells" }).addTo(pictures);
      byId("legends").prepend(legend(titleOf(layer), worded(layer.classes)));
      map.fitBounds(bounds, { animate: false });
    }
  }

  byId("layer").append(html("option", { value: "" }, say("reliefOnly")), ...layers.map((layer, index) => {
    const { kind, name, variant } = layer.owner;
    return html("option", { value: index }, `${kind === "overview" ? say("overview") : name}${variant ? ` (${variant})` : ""}: ${titleOf(layer)}`);
  }));
  byId("layer").value = shownFirst ? layers.findIndex(layer => layer.owner === shownFirst) : "";
  byId("layer").onchange = showLayer;
  byId("show-links").onchange = drawLinks;
  byId("map-note").textContent = `${say(data.sharing ? "sharingMapNote" : "mapNote")} ${data.credit} ${data.base_map.credit}`;
  byId("show-names").onchange = byId("show-base").onchange = drawGuides;
  byId("show-names").parentElement.hidden = labels.length === 0;
  byId("show-base").parentElement.hidden = !data.base_map.address;
  map.on("moveend", drawLinks).on("moveend", drawGuides);
  map.on("click", ({ containerPoint }) => {
    const { x, y } = projection();
    const gap = row => Math.hypot(x(receivers.lon[row]) - containerPoint.x, y(receivers.lat[row]) - containerPoint.y);
    const nearest = range(count).reduce((best, row) => (gap(row) < gap(best) ? row : best), 0);
    if (gap(nearest) < 12) {
      choose(nearest);
      L.popup().setLatLng([receivers.lat[nearest], near(receivers.lon[nearest])])
        .setContent(html("a", { href: "#detail" }, say(data.sharing ? "curveOf" : "interferersOf", receivers.id[nearest]))).openOn(map);
    }
  });
  // On paper the map has a size of its own, and must show the same ground.
  let onScreen = null;
  window.matchMedia("print").addEventListener("change", ({ matches }) => {
    onScreen = matches ? L.latLngBounds(seen.getSouthWest(), seen.getNorthEast()) : onScreen;
    map.invalidateSize({ pan: false }).fitBounds(onScreen, { animate: false });
    drawLinks();
    drawGuides();
  });
  let seen = first;
  map.on("dragend zoomend", () => { seen = window.matchMedia("print").matches ? seen : map.getBounds(); });
  showLayer();
  drawLinks();
  drawGuides();

  const showVariant = view => {
    shown = view ? { title: say("againstBaseline"), ...view } : byMargin;
    showLayer();
    drawLinks();
  };
  const focus = (row, moves) => {
    focused = row;
    const places = [[receivers.lat[row], receivers.lon[row]], ...(data.interferers[row] ?? []).map(entry => entry[1])];
    if (moves) map.fitBounds(places.map(([lat, lon]) => [lat, near(lon)]), { animate: false, padding: [80, 80], maxZoom: 12 });
    drawLinks();
  };
  return { focus, showVariant };
}
