// Charts as SVG. Orange stands against blue, which readers of any colour vision tell apart.

const FAIL = "#dc5a12";
const PASS = "#2f7fc1";
const SERIES = [["#0072b2", ""], ["#d55e00", "7 3"], ["#009e73", "2 3"], ["#cc79a7", "9 3 2 3"], ["#1a1a1a", "4 4"]];

/** Round values that enclose a range. */
function ticks(low, high, leastStep = 0) {
  const rough = Math.max((high - low) / 6, leastStep) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  return range(Math.max(2, Math.ceil(high / step - 1e-9) - first + 1)).map(index => +((first + index) * step).toPrecision(10));
}

/** `draw(x, y)` gives the marks, from the two scales. */
function chart({ title, xTitle, yTitle, xs, ys, xEnd = xs.at(-1), width = 560, xLabel = tick => tick }, draw) {
  const [left, right, top, bottom] = [68, width - 26, 12, 252];
  const x = value => left + ((value - xs[0]) / (xEnd - xs[0])) * (right - left);
  const y = value => bottom - ((value - ys[0]) / (ys.at(-1) - ys[0])) * (bottom - top);
  const label = (text, at, anchor = "middle") => svg("text", { ...at, "text-anchor": anchor }, String(text).replace(/^-/, "−"));
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} 298`, role: "img", "aria-label": title },
    ...ys.flatMap(tick => [svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }), label(tick, { x: left - 6, y: y(tick) + 4 }, "end")]),
    ...xs.filter(tick => tick <= xEnd).flatMap(tick => [svg("path", { class: "grid", d: `M${x(tick)} ${bottom}v5` }), label(xLabel(tick), { x: x(tick), y: bottom + 19 })]),
    label(xTitle, { x: (left + right) / 2, y: 292 }),
    label(yTitle, { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)` }),
    ...draw(x, y));
}

const through = points => points.map(([x, y], index) => `${index ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

/** Counts are of classes of 2 dB from −40. Those of `before` are drawn as an outline. */
function spreadChart(counts, capDb, before = null, width = 560) {
  const end = Math.min(40, Math.max(21, Math.floor(capDb / 2) + 20));
  const start = Math.min(15, ...[counts, before ?? counts].map(list => list.findIndex(count => count > 0)));
  const classes = range(end).slice(start);
  const db = index => 2 * index - 40;
  if (classes.every(index => !counts[index] && !before?.[index])) return [note(say("spreadEmpty", db(end)))];
  const ys = ticks(0, Math.max(1, ...classes.flatMap(index => [counts[index], before?.[index] ?? 0])), 1);
  const layout = { title: say("spread"), xTitle: say("margin_db"), yTitle: say("receivers"), xs: ticks(db(start), db(end)), ys, width };
  const picture = chart(layout, (x, y) => [
    ...classes.map(index => svg("rect", {
      x: x(db(index)) + 0.5, width: x(2) - x(0) - 1, y: y(counts[index]), height: y(0) - y(counts[index]), fill: db(index) < 0 ? FAIL : PASS,
    }, svg("title", {}, `${index ? figure(db(index)) : "−∞"} … ${figure(db(index + 1))} dB: ${figure(counts[index])}`))),
    ...(before ? [svg("path", {
      d: through(classes.flatMap(index => [[x(db(index)), y(before[index])], [x(db(index + 1)), y(before[index])]])),
      fill: "none", stroke: "#1a1a1a", "stroke-width": 1.5,
    })] : []),
  ]);
  const when = before ? `${say("after")}: ` : "";
  const keys = [{ colour: FAIL, label: when + say("fails") }, { colour: PASS, label: when + say("passes") }];
  const above = counts.slice(end).reduce((sum, count) => sum + count, 0);
  return [picture, legend("", before ? [{ colour: "#1a1a1a;height:2px", label: say("before") }, ...keys] : keys),
          note(`${say(capDb === Infinity ? "spreadNoteExact" : "spreadNote", db(end), figure(above))} ${start === 0 ? say("spreadLow") : ""}`)];
}

/** `series` maps a name to its points. A `limit` is drawn as a level line. */
function curveChart(series, xTitle, yTitle, marksPoints = true, limit = null) {
  const all = [...series.values()].flat();
  const extent = axis => ticks(Math.min(0, ...all.map(point => point[axis])), Math.max(axis ? limit ?? 0 : 0, ...all.map(point => point[axis])));
  const style = index => SERIES[index % SERIES.length];
  const picture = chart({ title: yTitle, xTitle, yTitle, xs: extent(0), ys: extent(1) }, (x, y) =>
    [...series.values()].flatMap((points, index) => {
      const [stroke, dashes] = style(index);
      const places = points.sort((a, b) => a[0] - b[0]).map(point => [x(point[0]), y(point[1])]);
      return [svg("path", { d: through(places), fill: "none", stroke, "stroke-width": 2, "stroke-dasharray": dashes }),
              ...(marksPoints ? places : []).map(([cx, cy]) => svg("circle", { cx, cy, r: 3, fill: stroke }))];
    }).concat(limit === null ? [] : [
      svg("path", { class: "limit", d: through(extent(0).map(tick => [x(tick), y(limit)])), stroke: "#1a1a1a", "stroke-dasharray": "6 4" }),
      svg("text", { x: x(extent(0).at(-1)), y: y(limit) - 5, "text-anchor": "end" }, say("limitLine", limit)),
    ]));
  const keys = [...series.keys()].map((label, index) => ({ colour: style(index)[0], label }));
  return keys.length > 1 ? [picture, legend("", keys)] : [picture];
}

function profileChart({ top_m: tops, distance_km: length, radius_km: radius, tx_m: from, rx_m: to }) {
  const ground = tops.map((top, index) => {
    const km = (length * index) / (tops.length - 1);
    return [km, top + (500 * km * (length - km)) / radius];
  });
  const heights = [from, to, ...ground.map(point => point[1])];
  const ys = ticks(Math.min(...heights), Math.max(...heights));
  const layout = { title: say("ground"), xTitle: say("distance"), yTitle: say("height"), xs: ticks(0, length), ys, xEnd: length };
  const picture = chart(layout, (x, y) => {
    const line = points => through(points.map(([km, m]) => [x(km), y(m)]));
    return [svg("path", { d: line([[0, ys[0]], ...ground, [length, ys[0]]]), fill: "#b9b4a3" }),
            svg("path", { d: line([ground[0], [0, from]]) + line([ground.at(-1), [length, to]]), stroke: "#1a1a1a", "stroke-width": 2 }),
            svg("path", { d: line([[0, from], [length, to]]), stroke: FAIL, "stroke-width": 2 })];
  });
  return [picture, legend("", [{ colour: "#b9b4a3", label: say("ground") }, { colour: `${FAIL};height:2px`, label: say("ray") }])];
}

function roseChart(distances) {
  const rings = ticks(0, Math.max(0.1, ...distances));
  const at = (degrees, km) => {
    const [angle, radius] = [(degrees * Math.PI) / 180, (170 * km) / rings.at(-1)];
    return [200 + radius * Math.sin(angle), 200 - radius * Math.cos(angle)];
  };
  const label = (text, [x, y]) => svg("text", { x, y: y + 4, "text-anchor": "middle", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" }, text);
  return svg("svg", { class: "chart rose", viewBox: "0 0 400 400", role: "img", "aria-label": say("separation") },
    ...rings.slice(1).map(km => svg("circle", { class: "grid", cx: 200, cy: 200, r: at(90, km)[0] - 200 })),
    ...range(12).map(hour => svg("path", { class: "grid", d: through([at(0, 0), at(30 * hour, rings.at(-1))]) })),
    svg("path", { d: `${through(distances.map((km, degrees) => at(degrees, km)))}Z`, fill: "#fdae52", "fill-opacity": 0.7, stroke: FAIL }),
    ...rings.slice(1).map(km => label(km === rings.at(-1) ? `${km} km` : km, at(165, km))),
    ...say("compass").map((name, index) => label(name, at(90 * index, 1.1 * rings.at(-1)))));
}
