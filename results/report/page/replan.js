// The parts of the page that belong to a re-plan.

/** The program words the reasons in English. */
function sayReason(reason) {
  const forms = [
    [/^its channel is in the range to be vacated$/, "明け渡す周波数範囲にあります"], [/^it fails, and .* comes from (.*)$/, "基準を満たしません（主な干渉源は $1）"],
    [/^it harms (.*), which fails$/, "$1 に支障を与えています"], [/^it makes room for (.*)$/, "$1 にチャネルを譲ります"], [/^its channel is to be freed$/, "チャネルを空けるためです"],
    [/^it fails$/, "基準を満たしません"], [/^the search ended before it could put it back$/, "元に戻す前に探索が終わりました"],
    [/rain takes it out for (\S*) % of the year/, "降雨による不稼働率が $1 %"], [/^it |(?<=; )it /, "自局 "], [/, and /g, "、"], [/; /g, "。"], [/is locked/g, "は固定"],
    [/is on no channel plan/g, "はチャネル配列の外"], [/has no channel outside the vacated range/g, "は移動先なし"], [/is a protected station/g, "は保護対象局"],
    [/has only one end in the table/g, "は片端のみ"], [/interferers that cannot move break its limit by themselves/, "動かせない与干渉局だけで基準を超えます"],
    [/the search was stopped before it found a way/, "解が見つかる前に探索を止めました"], [/the plan has only one channel.*/, "チャネルが 1 つしかなく、偏波の変更でも解消できません"],
    [/no change was found.*/, "ほかの局を未達にせずに解消する方法が見つかりません"],
  ];
  return IS_JAPANESE ? forms.reduce((text, [from, to]) => text.replace(from, to), reason) : reason;
}

/** A result of the first release does not say what was asked. */
function askedParts(plan) {
  const { asked } = plan;
  if (!asked) return [];
  const wishes = [
    ...asked.vacate_mhz.map(([low, high]) => say("askVacate", low, high)), asked.target_margin_db > 0 && say("askMargin", asked.target_margin_db),
    asked.outage_percent && say("askOutage", asked.outage_percent), asked.pack && say("askPack"), asked.keep_polarization && say("askPolarization"),
    asked.lower_power_db > 0 && say("askPower", asked.lower_power_db), asked.cost_column && say("askCost", asked.cost_column),
  ].filter(Boolean);
  const facts = [
    asked.vacate_mhz.length && say("unvacated", figure(plan.unvacated)),
    plan.over_outage && say("overOutage", ...["before", "after", "without_interference"].map(when => figure(plan.over_outage[when]))),
    plan.steps && say("lowerBound", figure(plan.least_hops_moved), figure(plan.hops_moved - plan.least_hops_moved)),
    plan.steps && say("workOrder", figure(plan.steps), figure(plan.joint_steps), figure(plan.polarization_changes)),
    plan.newly_failing && say("failInTheEnd", figure(plan.newly_failing)),
  ].filter(Boolean);
  return [html("p", {}, html("b", {}, say("asked")), " ", [say("askClear"), ...wishes].join(say("semicolon"))), html("p", {}, facts.join(" "))];
}

function blockedParts({ blocked }) {
  if (!blocked.id?.length) return [];
  return [html("h3", {}, say("stillFailing")), table([
    textColumn("receiver", blocked.id), marginColumn("margin_db", blocked.margin_db), textColumn("interferer", blocked.interferer_id),
    numberColumn("shareOfSum", blocked.share.map(share => 100 * share)), textColumn("blockedBy", blocked.reason.map(sayReason)),
  ], blocked.id.length, { pageRows: 10 })];
}

function workListParts({ work_lists: lists }) {
  if (!lists) return [];
  return [html("h3", {}, say("workLists")), table([
    textColumn("groupedBy", lists.by), textColumn("group", lists.value), numberColumn("links", lists.rows), numberColumn("hops", lists.hops),
    numberColumn("polarizationChanges", lists.polarization_changes),
  ], lists.by.length, { pageRows: 10 })];
}

function showReplan() {
  const { changes, plans } = replan;
  byId("replan").hidden = false;
  byId("replan-asked").append(...askedParts(replan));
  byId("replan-more").append(...blockedParts(replan), ...workListParts(replan));
  byId("replan-spread").append(...spreadChart(counts.spread, data.margin_cap_db, replan.spread_before));
  byId("replan-plans").append(table([
    { title: say("plan"), value: row => plans.first_mhz[row] }, numberColumn("channels", plans.channels),
    numberColumn("usedBefore", plans.used_before), numberColumn("usedAfter", plans.used_after),
  ], plans.channels.length));
  const channel = when => textColumn(when, changes.id.map((_, row) =>
    `${changes[`frequency_${when}_mhz`][row]} MHz ${changes[`polarization_${when}`][row]}, ${figure(changes[`power_${when}_dbm`][row], 1)} dBm`));
  const margin = (key, values) => marginColumn(key, values.map(db => (db === null ? db : Math.min(db, data.margin_cap_db + 0.01))));
  byId("replan-changes").append(table([
    textColumn("link", changes.id), ...(changes.step ? [numberColumn("step", changes.step)] : []), channel("before"), channel("after"),
    margin("marginBefore", changes.margin_before_db), margin("marginAfter", changes.margin_after_db),
    ...(changes.reason ? [textColumn("reason", changes.reason.map(sayReason))] : []),
  ], changes.id.length, { pageRows: 10 }));
  if (changes.id.length < replan.change_count) {
    byId("replan-changes").append(note(say("onlyChanges", figure(changes.id.length), figure(replan.change_count))));
  }
}
