// The parts of the page that belong to a what-if study. A result of the first release has only the base of all routes.

const VARIANT_CLASSES = [
  { below: -2, colour: "#b2182b", width: 2.4, key: "classNewlyFails" },
  { below: 0, colour: "#8a8a85", width: 1.4, key: "classFailsAlready" },
  { below: -1, colour: "#009e73", width: 2.4, key: "classNewlyPasses" },
  { below: Infinity, colour: "#7fb2d9", width: 1, key: "passes" },
];

const touchesAllBands = index => !whatif.routes_in_bands || whatif.routes_in_bands[index] === whatif.routes[index];

/** A chart for each kind of number that the variants turn. */
function whatIfCharts() {
  const charts = new Map();
  whatif.name.forEach((name, index) => {
    const [key, value] = whatif.value ? [whatif.parameter[index], whatif.value[index]] : ["relax_db", whatif.relax_db[index]];
    if (value === null) return;
    const series = charts.get(key) ?? charts.set(key, new Map()).get(key);
    const add = (base, percent) => {
      const label = `${whatif.sweep[index] || name}: ${say(base)}`;
      series.set(label, [...(series.get(label) ?? []), [value, percent]]);
    };
    if (!touchesAllBands(index)) add("ofBands", whatif.newly_failing_in_bands_percent[index]);
    add("ofAll", whatif.newly_failing_percent[index]);
  });
  return [...charts].flatMap(([key, series]) => curveChart(series, say(key), say("newlyPercent"), true, data.limit_percent));
}

function variantsTable() {
  const inBands = range(whatif.name.length).every(touchesAllBands) ? []
    : [numberColumn("routesInBands", whatif.routes_in_bands), numberColumn("percentOfBands", whatif.newly_failing_in_bands_percent, 1)];
  return table([
    textColumn("variant", whatif.name), numberColumn("routesFailing", whatif.failing), numberColumn("newlyFailing", whatif.newly_failing), ...inBands,
    numberColumn("percentOfAll", whatif.newly_failing_percent, 1), numberColumn("newlyPassing", whatif.newly_passing),
  ], whatif.name.length);
}

function limitParts({ largest_relaxation: ranges, largest_change: changes }, index) {
  const reach = (key, values, open) => ({ title: say(key), value: row => values[row], show: (value, row) => figure(value, 2) + (open[row] ? say("orFurther") : "") });
  const heading = html("h3", {}, say("largestAt", data.limit_percent));
  if (changes) {
    return [heading, table([textColumn("limitBase", changes.base.map(base => say(base === "all" ? "ofAll" : "ofBands"))),
                            reach(changes.parameter[0], changes.value, changes.is_lower_bound), numberColumn("newlyFailing", changes.newly_failing)], changes.base.length)];
  }
  if (!ranges) return [];
  const angles = ranges.from_deg.map((from, row) => (row ? say("alone", `${from}–${ranges.to_deg[row]}`) : `${from}–${ranges.to_deg[row]}`));
  const inBands = touchesAllBands(index) ? [] : [reach("dbOfBands", ranges.relax_in_bands_db, ranges.is_lower_bound_in_bands)];
  return [heading, table([textColumn("offAxis", angles), ...inBands, reach("dbOfAll", ranges.relax_db, ranges.is_lower_bound)], angles.length)];
}

function variantTables(variant, index) {
  const { groups, spread, angles, adoption, map_areas: areas } = variant;
  const titled = (key, columns, count) => [html("h3", {}, say(key)), table(columns, count)];
  const damage = [...angles.at_tx, ...angles.at_rx].reduce((sum, share) => sum + share, 0);
  const between = (key, low, high) => textColumn(key, low.map((value, row) => `${figure(value, 1)}–${figure(high[row], 1)}`));
  return [
    titled("byBand", [textColumn("group", groups.value.map((value, row) => (groups.by[row] === "band" ? value : `${groups.by[row]}: ${value}`))),
                      numberColumn("routes", groups.routes), numberColumn("newlyFailing", groups.newly_failing),
                      numberColumn("percentOfGroup", groups.newly_failing_percent, 1), numberColumn("newlyPassing", groups.newly_passing)], groups.by.length),
    limitParts(variant, index),
    adoption && titled("adoption", [numberColumn("antennasPercent", adoption.percent), numberColumn("meanNewly", adoption.mean, 1),
                                    between("meanInterval", adoption.mean_low, adoption.mean_high), between("trialInterval", adoption.trials_low, adoption.trials_high)], adoption.mean.length),
    damage > 0 && titled("byAngle", [textColumn("offAxis", angles.from_deg.map((from, row) => `${from}–${angles.to_deg[row]}`)),
                                     numberColumn("atInterferer", angles.at_tx.map(share => (100 * share) / damage)),
                                     numberColumn("atVictim", angles.at_rx.map(share => (100 * share) / damage))], angles.at_tx.length),
    titled("marginChange", [numberColumn("percentile", spread.percentile), ...(touchesAllBands(index) ? [] : [numberColumn("dbOfBands", spread.change_in_bands_db, 1)]),
                            numberColumn("dbOfAll", spread.change_db, 1)], spread.percentile.length),
    areas && titled("usableArea", [textColumn("map", areas.name), numberColumn("usableKm2", areas.usable_km2, 1), numberColumn("changeKm2", areas.usable_change_km2, 1)], areas.name.length),
  ].filter(parts => parts?.length).map(parts => html("div", {}, ...parts));
}

function newlyFailingParts({ newly_failing: { count, rows }, added }, focus) {
  const column = index => rows.map(row => row[index]);
  const parts = [html("h3", {}, say("newlyFailingReceivers", figure(count)))];
  if (count) {
    parts.push(table([textColumn("receiver", column(0).map(place => receivers.id[place])), marginColumn("baselineDb", column(0).map(place => receivers.margin_db[place])),
                      marginColumn("variantDb", column(1)), textColumn("chiefCause", column(2)), numberColumn("shareOfRise", column(3))],
                     rows.length, { pageRows: 10, choose: row => focus(rows[row][0], true) }));
  }
  if (rows.length < count) parts.push(note(say("onlyChanges", figure(rows.length), figure(count))));
  return added ? [...parts, note(say("addedLinks", figure(added[0]), figure(added[1])))] : parts;
}

function showWhatIf(focus, showVariant) {
  byId("whatif").hidden = false;
  byId("whatif-curve").append(...whatIfCharts());
  byId("whatif-table").append(variantsTable());
  for (const id of ["spread-title", "worst-title"]) byId(id).append(say("inBaseline"));
  const picker = byId("variant");
  picker.append(html("option", { value: "" }, say("baseline")), ...whatif.name.map((name, index) => html("option", { value: index }, name)));
  picker.onchange = () => {
    const variant = data.variants[picker.value];
    const fails = place => ((variant.fails.charCodeAt(Math.floor(place / 6)) - 63) >> (place % 6)) & 1;
    const classOf = (db, place) => (fails(place) ? 0 : 2) + (fails(place) === Number(db !== null && db < 0) ? 1 : 0);
    byId("map-title").textContent = `${say("map")}: ${variant ? whatif.name[picker.value] : say("baseline")}`;
    byId("variant-title").textContent = variant ? say("tablesOf", whatif.name[picker.value]) : "";
    byId("variant-tables").replaceChildren(...(variant ? variantTables(variant, Number(picker.value)) : []));
    byId("variant-failing").replaceChildren(...(variant ? newlyFailingParts(variant, focus) : []));
    showVariant(variant && { classes: VARIANT_CLASSES.map(style => ({ ...style, label: say(style.key) })), classOf: receivers.margin_db.map(classOf) });
  };
  picker.value = whatif.newly_failing.indexOf(Math.max(...whatif.newly_failing));
  picker.onchange();
}
