// Fills the page's sections from the data.

const data = JSON.parse(byId("data").textContent);
const { counts, receivers, whatif, replan, sharing } = data;
if (sharing) data.margin_cap_db = Infinity; // Its margins are exact at any size.
const zones = data.maps.filter(map => map.separation_km && !map.variant);

const textColumn = (key, values) => ({ title: say(key), value: row => values[row], isText: true });
const numberColumn = (key, values, decimals = 0) => ({ title: say(key), value: row => values[row], show: value => figure(value, decimals) });

// Margins come rounded down to 0.01 dB, so one that ends in 5 lies above the half.
const marginFigure = db => (db < 0 && db > -0.1 ? figure(db, 2) : figure(db + 0.001, 1));

function marginColumn(key, values) {
  const show = db => {
    if (db === null) return say("noInterferer");
    if (db < 0) return html("span", { class: "fails" }, marginFigure(db));
    // Above the cap, the figure is a lower bound, so it is rounded down.
    return db > data.margin_cap_db ? `≥ ${marginFigure(Math.floor(10 * db) / 10)}` : marginFigure(db);
  };
  return { title: say(key), value: row => values[row], show };
}

function answer() {
  if (!data.headline) return answerOfOlderResult();
  const { kind, figures } = data.headline;
  return say(kind, ...figures.map(text => text.replace(/^-(?=\d+\.\d+$)/, "−")));
}

function answerOfOlderResult() {
  if (replan) return say("answerReplan", ...["failing_before", "failing_after", "hops_moved", "hops"].map(name => figure(replan[name])));
  if (whatif) {
    const worst = whatif.newly_failing.indexOf(Math.max(...whatif.newly_failing));
    if (!(whatif.newly_failing[worst] > 0)) return say("answerHarmless");
    return say("answerWhatIf", whatif.name[worst], figure(whatif.newly_failing[worst]), figure(whatif.routes[worst]),
               figure(whatif.newly_failing_percent[worst], 1));
  }
  const map = counts.links === 0 && data.maps.find(({ kind }) => kind !== "overview");
  if (map?.separation_km) {
    return say(map.reaches_edge.includes(1) ? "answerZoneEdge" : "answerZone", map.name, figure(Math.max(...map.separation_km), 1));
  }
  if (map) return say("answerArea", map.name, figure(map.failing_area_km2), figure(map.area_km2));
  if (counts.failing === 0) return say("answerPasses", figure(counts.receivers));
  return say("answerFails", figure(counts.failing), figure(counts.receivers), figure((100 * counts.failing) / counts.receivers, 1),
             receivers.id[0], marginFigure(receivers.margin_db[0]));
}

function showOpening() {
  document.title = byId("title").textContent = data.title;
  byId("answer").textContent = answer();
  const figures = [["links", counts.links], ["protectedStations", counts.protected],
                   [whatif ? "failingBaseline" : "failing", counts.failing], ["pairsInScope", counts.pairs_in_scope],
                   ["pairsEvaluated", counts.pairs_evaluated]];
  const shown = sharing ? [["inScope", sharing.receivers_in_scope], ["inBand", sharing.in_band_links], ["failing", sharing.all_failing],
                           ["inDoubt", sharing.in_doubt], ["pathsComputed", sharing.paths]] : figures.slice(0, counts.links ? 5 : 2);
  byId("counts").append(...shown.map(([key, value]) =>
    html("div", {}, html("dt", {}, say(key)), html("dd", {}, figure(value)))));
}

/**
 * What the answer rests on or leaves out. The default climate has a sentence of its own below.
 * @param {[string, string, string][]} findings Each has its kind, its severity and its text.
 */
function showFindings(findings) {
  const mostOpen = 5;
  const shown = findings.filter(([kind]) => kind !== "default_climate");
  const ordered = [...shown.filter(([, severity]) => severity !== "note"), ...shown.filter(([, severity]) => severity === "note")];
  const items = ordered.map(([, severity, text]) =>
    html("li", { class: severity }, html("b", {}, say(severity === "note" ? "findingNote" : "findingWarning")), " ", text));
  if (items.length) byId("findings").append(html("ul", {}, ...items.slice(0, mostOpen)));
  if (items.length > mostOpen) {
    byId("findings").append(html("details", {}, html("summary", {}, say("moreFindings", items.length - mostOpen)),
                                 html("ul", {}, ...items.slice(mostOpen))));
  }
}

function showProtected() {
  const rows = range(receivers.id.length).filter(row => receivers.tx_lat[row] === null);
  const of = values => rows.map(row => values[row]);
  const columns = [textColumn("protectedStations", of(receivers.id)), marginColumn("margin_db", of(receivers.margin_db)),
                   { title: say("frequency"), value: row => receivers.frequency_mhz[rows[row]] },
                   ...(sharing ? [] : [textColumn("strongest", of(data.interferers).map(list => list?.[0]?.[0] ?? "–"))])];
  if (rows.length && (counts.links || sharing)) byId("protected").append(table(columns, rows.length, { pageRows: 5, searches: false }));
}

/** The time percentage or the criteria, the outages, and any default climate. An older result has none of them. */
function showBasis({ time_percent: percent, criteria, default_climate: climate, rain, multipath, out_all_year: always, modulations }) {
  const parts = [];
  const own = (rows, key, show) => ({ title: say(key), value: row => rows[row][key], show });
  const tables = [];
  if (criteria?.length && !sharing) {
    tables.push(table([textColumn("timeCriterion", criteria.map(({ name }) => name)), own(criteria, "time_percent", String),
                       own(criteria, "allowance_db", String), textColumn("power", criteria.map(({ power }) => say(power))),
                       own(criteria, "failing", count => figure(count)), own(criteria, "deciding", count => figure(count))], criteria.length));
  }
  const outages = [{ name: "", rain, multipath }, ...(modulations ?? [])].flatMap(entry => ["rain", "multipath"]
    .filter(cause => entry[cause]?.links).map(cause => ({ ...entry[cause], name: `${say(cause)} ${entry.name}` })));
  if (outages.length && !sharing) {
    tables.push(table([textColumn("outageCause", outages.map(({ name }) => name)), own(outages, "links", count => figure(count)),
                       own(outages, "out_over_0.01_percent", count => figure(count)), own(outages, "without_interference", count => figure(count))], outages.length));
  }
  if (always && !sharing) parts.push(say("outAllYear", figure(always)));
  if (percent) parts.push(say("timePercent", percent));
  const defaults = Object.entries(climate ?? {}).map(([key, value]) => `${key} = ${value}`);
  if (defaults.length) parts.push(say("defaultClimate", defaults.join(", ")));
  byId("basis").append(html("div", { class: "beside" }, ...tables), note(parts.join(" ")));
}

function showDetail(row) {
  if (sharing) {
    byId("detail").replaceChildren(...sharingDetail(sharing, row));
    return;
  }
  const list = data.interferers[row];
  const parts = [html("h3", {}, say("interferersOf", receivers.id[row]))];
  if (list?.length) {
    const part = index => list.map(entry => entry[2][index]);
    parts.push(table([textColumn("interferer", list.map(entry => entry[0])), numberColumn("distance", part(0), 1),
                      numberColumn("level", part(1), 1), marginColumn("singleMargin", part(2))], list.length));
  } else {
    parts.push(note(list ? say("noneListed", data.margin_cap_db) : say("notKept", figure(data.interferers.length))));
  }
  const path = data.paths[row];
  parts.push(...(path ? [html("h3", {}, say("pathOf", path.interferer)), ...profileChart(path)] : [note(say("noPath"))]));
  byId("detail").replaceChildren(...parts);
}

function showReceivers() {
  const { focus, showVariant } = drawMap(data, row => { showDetail(row); focus(row, false); });
  const remarks = range(16).map(bits => say("flags").filter((_, bit) => bits & (1 << bit)).join(", "));
  const columns = [textColumn("receiver", receivers.id), marginColumn("margin_db", receivers.margin_db),
                   ...(sharing ? [numberColumn("errorDb", sharing.margin_error_db, 1), radiusColumn(sharing.exclusion_km)] : []),
                   ...(receivers.criterion.length ? [textColumn("timeCriterion", receivers.criterion)] : []),
                   { title: say("frequency"), value: row => receivers.frequency_mhz[row] },
                   { title: say("remarks"), value: row => remarks[receivers.flags[row] & 15], isText: true }];
  const choose = row => { showDetail(row); focus(row, true); };
  byId("receivers").append(table(columns, receivers.id.length, { choose, searches: true }));
  if (receivers.id.length < (sharing?.receivers_in_scope ?? counts.receivers)) byId("receivers").append(note(say("onlyWorst", figure(receivers.id.length))));
  if (counts.receivers > 0) showDetail(0);
  byId("spread-section").hidden = counts.links === 0;
  byId("spread").append(...spreadChart(counts.spread, data.margin_cap_db, null, 760));
  return { focus, showVariant };
}

function showSeparation() {
  byId("separation").hidden = false;
  byId("roses").append(...zones.map(({ name, separation_km: distances, reaches_edge: edges }) => {
    const most = Math.max(...distances);
    const open = edges.filter(Boolean).length;
    return html("div", {}, html("h3", {}, name), roseChart(distances),
                note(`${say("roseNote", figure(most, 1), distances.indexOf(most))} ${open ? say("roseEdge", open) : ""}`));
  }));
}

function showSettings() {
  const column = name => data.inputs.map(input => input[name]);
  byId("method").textContent = say(sharing ? "sharingMethod" : "method", data.rikaku_version, data.backend, data.hardware, data.margin_cap_db);
  byId("inputs").append(table([
    textColumn("role", column("role")), textColumn("file", column("path")), { title: "SHA-256", value: row => data.inputs[row].sha256, isText: true },
  ], data.inputs.length));
  byId("scenario").textContent = data.scenario;
}

for (const element of document.querySelectorAll("[data-text]")) element.textContent = say(element.dataset.text);
showOpening();
showFindings(data.findings ?? []);
showProtected();
if (data.basis) showBasis(data.basis);
if (replan) showReplan();
if (sharing) showSharing(sharing);
if (zones.length) showSeparation();
const { focus, showVariant } = showReceivers();
if (whatif) showWhatIf(focus, showVariant);
showSettings();
