// The parts of the page that belong to a sharing study. Its margins are those against the deployments.

const curveName = ({ name }) => (name ? say("alone", name) : say("together"));

/** A radius is rounded up. */
const radiusColumn = values => ({ title: say("exclusionKm"), value: row => values[row], show: km => (km > 0 ? figure(Math.ceil(100 * km - 1e-7) / 100, 2) : "–") });

/** Limits are rounded down, as the command rounds them. JSON gives an infinite one as null. */
function limitTable(sharing) {
  const entries = sharing.deployments.length > 1 ? [{ ...sharing, name: "" }, ...sharing.deployments] : sharing.deployments;
  const down = (value, step) => Math.floor(value / step + 1e-9) * step;
  const column = (key, value, show) => ({ title: say(key), value: row => value(entries[row]), show: found => (found === null ? "–" : show(found)) });
  const factor = value => (value > 0 ? String(+down(value, 10 ** (Math.floor(Math.log10(value)) - 2)).toPrecision(3)) : "0");
  const greatest = entry => (entry.name && entry.limit_power_change_db !== null ? entry.greatest_power_dbm + entry.limit_power_change_db : null);
  const limits = [column("powerChange", entry => entry.limit_power_change_db, db => figure(down(db, 0.1), 1)),
                  column("greatestPower", greatest, dbm => figure(down(dbm, 0.1), 1)),
                  column("densityFactor", entry => entry.limit_density_factor, factor)];
  const name = { title: say("deployment"), value: row => (entries.length > 1 ? curveName(entries[row]) : entries[row].name), isText: true };
  const shares = table([name, column("failingCount", entry => entry.failing, figure),
                        { ...column("failingCount", entry => entry.failing_percent, share => figure(share, 1)), title: "%" }], entries.length);
  if (sharing.limit_percent === null) return [shares];
  return [shares, html("h3", {}, say("limitFor", sharing.limit_percent)), table([name, ...limits], entries.length), note(say("limitNote"))];
}

function showSharing(sharing) {
  byId("sharing").hidden = false;
  const series = new Map(sharing.curves.map(curve => [curveName(curve), curve.failing_by_power]));
  byId("sharing-curve").append(...curveChart(series, say("powerChange"), say(sharing.counts_links ? "linksFailing" : "receiversFailing"), false));
  const criteria = sharing.criteria.map(({ i_n_db: db, percent }) => say("criterion", figure(db, db % 1 ? 1 : 0), percent));
  const { zones: found, snapshots, protected: stations } = sharing;
  const column = key => stations.map(station => station[key]);
  byId("sharing-tables").append(
    ...limitTable(sharing),
    note(say("criteriaNote", criteria.join(say("or")))),
    ...(stations.length ? [html("h3", {}, say("protectedStations")), table([
      textColumn("receiver", column("id")), numberColumn("margin_db", column("margin_db"), 1),
      numberColumn("errorDb", column("margin_error_db"), 1), radiusColumn(column("exclusion_km")),
    ], stations.length, { pageRows: 5 })] : []),
    ...found.map(zone => note(zone.area_km2 > 0 ? say("zoneNote", zone.id, figure(zone.area_km2, 2), figure(zone.farthest_km, 1)) : say("noZone", zone.id))),
    ...(snapshots ? [note(say("snapshotNote", figure(snapshots.count), figure(snapshots.levels_agreeing), figure(snapshots.levels_compared)))] : []));
}

/** One receiver's I/N against the share of the time, which runs from common to rare. */
function exceedanceChart(sharing, row) {
  const count = sharing.percents.length;
  const own = values => values.slice(row * count, (row + 1) * count);
  const decades = sharing.percents.map(percent => -Math.log10(percent));
  const [together, errors, limits, drawn] = [own(sharing.curves[0].levels), own(sharing.errors), own(sharing.limits), own(sharing.drawn)];
  const shown = [...together, ...limits.filter(db => db !== null)];
  const ys = ticks(Math.max(Math.min(...shown) - 20, Math.min(...shown, ...sharing.curves.flatMap(curve => own(curve.levels)))) - 1, Math.max(...shown) + 1);
  const xs = range(Math.ceil(decades.at(-1) - 1e-9) + 3).map(index => index - 2);
  const layout = { title: say("curveTitle"), xTitle: say("timeShare"), yTitle: "I/N, dB", xs, ys, xLabel: decade => +(10 ** -decade).toPrecision(1) };
  const style = index => SERIES[index % SERIES.length];
  const picture = chart(layout, (x, y) => {
    const places = levels => levels.map((db, index) => [x(decades[index]), y(Math.min(ys.at(-1), Math.max(ys[0], db)))]);
    const edge = sign => places(together.map((db, index) => db + sign * errors[index]));
    // A curve begins where it enters the picture.
    const inside = levels => places(levels).filter((_, index) => levels[index] >= ys[0]);
    const marks = (levels, draw) => levels.flatMap((db, index) => (db === null || db < ys[0] ? [] : [draw(x(decades[index]), y(db))]));
    return [svg("path", { d: `${through([...edge(1), ...edge(-1).reverse()])}Z`, fill: style(0)[0], "fill-opacity": 0.25 }),
            ...sharing.curves.map((curve, index) => svg("path", {
              d: through(inside(own(curve.levels))), fill: "none", stroke: style(index)[0], "stroke-width": 2, "stroke-dasharray": style(index)[1],
            })),
            ...marks(drawn, (cx, cy) => svg("circle", { cx, cy, r: 4, fill: "none", stroke: "#6b6b6b", "stroke-width": 1.5 })),
            ...marks(limits, (left, top) => svg("path", { d: `M${left - 7} ${top}h14l-7 -9Z`, fill: "#1a1a1a" }))];
  });
  const keys = [...sharing.curves.map((curve, index) => ({ colour: style(index)[0], label: curveName(curve) })),
                { colour: "#1a1a1a;clip-path:polygon(50% 0,100% 100%,0 100%)", label: say("limitMark") },
                ...(drawn.length ? [{ colour: "none;border:1.5px solid #6b6b6b;border-radius:50%;width:10px;height:10px", label: say("drawnMark") }] : [])];
  return [picture, legend("", keys), note(say("curveNote"))];
}

function sharingDetail(sharing, row) {
  const { curves } = sharing;
  const title = html("h3", {}, say("curveOf", receivers.id[row]));
  if (row >= curves[0].margin_db.length) return [title, note(say("noCurve", figure(curves[0].margin_db.length)))];
  const means = curves.map(curve => curve.mean_db[row]);
  return [title, ...exceedanceChart(sharing, row), table([
    textColumn("deployment", curves.map(curveName)), numberColumn("margin_db", curves.map(curve => curve.margin_db[row]), 1),
    numberColumn("meanDb", means, 1), numberColumn("meanShare", means.map(db => (db === null ? 0 : 100 * 10 ** ((db - means[0]) / 10)))),
  ], curves.length)];
}
