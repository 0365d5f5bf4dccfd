#include "rikaku/results/whatif_writer.hpp"

#include "rikaku/results/table_writer.hpp"

namespace rikaku {
namespace {

using hdf5::Object;

template <class Row>
void add_route_counts(const TableWriter<Row>& table) {
    table.add({"routes", "1", "number of routes"}, [](const Row& row) { return row.counts.routes; });
    const auto add = [&](const std::string& name, const std::string& words, int RouteCounts::* field) {
        table.add({name, "1", "routes " + words}, [=](const Row& row) { return row.counts.*field; });
        table.add({name + "_percent", "percent", "share of routes " + words},
                  [=](const Row& row) { return row.counts.percent_of(row.counts.*field); });
    };
    add("failing", "that fail", &RouteCounts::failing);
    add("newly_failing", "that fail, and pass in the baseline", &RouteCounts::newly_failing);
    add("newly_passing", "that pass, and fail in the baseline", &RouteCounts::newly_passing);
}

std::vector<int> numbers_in(Range range) {
    std::vector<int> numbers(range.size());
    std::iota(numbers.begin(), numbers.end(), range.first);
    return numbers;
}

void write_variant_margins(const Object& group, const VariantResult& variant, const Basis& basis, Range rows,
                           bool are_links) {
    const std::vector<int> numbers = numbers_in(rows);
    const TableWriter<int> table(group, numbers, {"row", "1", "row, as in links or protected"}, rows.first);
    const auto add = [&](const hdf5::Description& description, const auto& values) {
        table.add(description, [&](int row) { return values[row]; });
    };
    add({"interference_dbm", "dBm", "sum of the evaluated interference I"}, variant.interference_dbm);
    add({"margin_db", "dB", "margin of the evaluated interference against the aggregate limit"}, variant.margin_db);
    add({"margin_floor_db", "dB", "margin with every skipped pair at its upper bound"}, variant.margin_floor_db);
    add({"single_margin_db", "dB", "margin of the strongest interferer against the single-entry limit"},
        variant.single_margin_db);
    if (!basis.criteria.empty()) {
        table.add({"criterion", "1", "criterion that decides"},
                  [&](int row) { return basis.name_of(variant.criterion[row]); });
    }
    if (are_links) {
        add({"route_change", "1", "1 if the row's route newly fails, and -1 if it newly passes"}, variant.route_change);
    }
}

void write_causes(const Object& group, const VariantResult& variant, const RunResult& baseline) {
    using P = ResponsiblePair;
    const TableWriter<P> pairs(group.group("pairs"), variant.pairs, {"pair", "1", "number of the pair"});
    pairs.add({"victim", "1", "row of the newly failing receiver"}, &P::victim);
    pairs.add({"interferer", "1", "row of the transmitter"}, &P::interferer);
    pairs.add({"victim_id", "1", "identifier of the receiver"},
              [&](const P& p) { return variant.id_of(p.victim, baseline).c_str(); });
    pairs.add({"interferer_id", "1", "identifier of the transmitter"},
              [&](const P& p) { return variant.id_of(p.interferer, baseline).c_str(); });
    pairs.add({"share", "1", "its share of the rise at that receiver"}, &P::share);
    pairs.add({"baseline_dbm", "dBm", "interference in the baseline"}, &P::baseline_dbm);
    pairs.add({"interference_dbm", "dBm", "interference in the variant"},
              [](const P& p) { return p.budget.interference_dbm; });
    pairs.add({"distance_km", "km", "geodesic distance"}, [](const P& p) { return p.budget.distance_km; });
    pairs.add({"tx_angle_deg", "degree", "angle off the interferer's boresight"},
              [](const P& p) { return p.budget.tx_angle_deg; });
    pairs.add({"rx_angle_deg", "degree", "angle off the victim's boresight"},
              [](const P& p) { return p.budget.rx_angle_deg; });

    const std::vector<int> ranges = numbers_in({0, static_cast<int>(variant.damage.at_tx.size())});
    const TableWriter<int> angles(group.group("angles"), ranges, {"range", "1", "number of the range of angles"});
    angles.add({"from_deg", "degree", "least angle off the boresight"}, [](int i) { return damage_edges_deg[i]; });
    angles.add({"to_deg", "degree", "greatest angle off the boresight"}, [](int i) { return damage_edges_deg[i + 1]; });
    angles.add({"at_tx", "1", "newly failing receivers owed to these angles at interferers"},
               [&](int i) { return variant.damage.at_tx[i]; });
    angles.add({"at_rx", "1", "newly failing receivers owed to these angles at victims"},
               [&](int i) { return variant.damage.at_rx[i]; });
}

void write_spread(const Object& parent, const VariantResult& variant) {
    const Object group = parent.group("spread");
    group.set("receivers", variant.spread_receivers);
    const auto values = [](const auto& array) { return std::vector<double>(array.begin(), array.end()); };
    const Object axis = group.axis({"percentile", "percent", "share of the receivers with a lower change"},
                                   hdf5::values_of(values(spread_percentiles)));
    group.dataset({"change_db", "dB", "change of margin, with margins over the cap taken at the cap"},
                  hdf5::values_of(values(variant.spread_db)), {&axis});
    group.dataset({"change_in_bands_db", "dB", "the same among the links in the variant's bands"},
                  hdf5::values_of(values(variant.spread_in_bands_db)), {&axis});
}

void write_largest_relaxations(const Object& parent, const VariantResult& variant) {
    using L = LargestRelaxation;
    const TableWriter<L> table(parent.group("largest_relaxation"), variant.largest_relaxations,
                               {"range", "1", "number of the range of angles; the first is the variant's whole range"});
    table.add({"from_deg", "degree", "least angle off the boresight"}, &L::from_deg);
    table.add({"to_deg", "degree", "greatest angle off the boresight"}, &L::to_deg);
    table.add({"relax_db", "dB", "largest relaxation of this range alone that keeps to limit_percent"}, &L::db);
    table.add({"is_lower_bound", "1", "1 if no larger one was tried"},
              [](const L& l) { return std::int8_t(l.is_lower_bound); });
    table.add({"newly_failing", "1", "most routes that newly fail at that relaxation"}, &L::newly_failing);
    table.add({"relax_in_bands_db", "dB", "the same where the limit is a share of the routes in the variant's bands"},
              &L::db_in_bands);
    table.add({"is_lower_bound_in_bands", "1", "1 if no larger one was tried"},
              [](const L& l) { return std::int8_t(l.is_lower_bound_in_bands); });
    table.add({"newly_failing_in_bands", "1", "most routes of those bands that newly fail then"},
              &L::newly_failing_in_bands);
}

void write_largest_changes(const Object& parent, const VariantResult& variant) {
    using L = LargestChange;
    const TableWriter<L> table(parent.group("largest_change"), variant.largest_changes,
                               {"entry", "1", "number of the entry"});
    table.add({"base", "1", "the routes that limit_percent is a share of: all, or bands"},
              [](const L& l) { return l.is_in_bands ? "bands" : "all"; });
    table.add({"parameter", "1", "key of the number"}, [&](const L& /*l*/) { return variant.parameter.c_str(); });
    table.add({"value", "1", "furthest value that keeps to the limit, in the unit of its key"}, &L::value);
    table.add({"is_lower_bound", "1", "1 if no further one was tried"},
              [](const L& l) { return std::int8_t(l.is_lower_bound); });
    table.add({"newly_failing", "1", "routes of that base that newly fail at that value"}, &L::newly_failing);
}

void write_added_links(const Object& parent, const VariantResult& variant, int first_row) {
    using A = AddedLink;
    const TableWriter<A> table(parent.group("added"), variant.added,
                               {"row", "1", "row, counted on from the protected stations"}, first_row);
    table.add({"id", "1", "identifier"}, [](const A& a) { return a.id.c_str(); });
    table.add({"hop", "1", "duplex hop"}, [](const A& a) { return a.hop.c_str(); });
    table.add({"like", "1", "link whose equipment an invented one has"}, [](const A& a) { return a.like.c_str(); });
    for (const auto& [prefix, end] : {std::pair(std::string("tx_"), &LinkSpec::tx), {"rx_", &LinkSpec::rx}}) {
        table.add({prefix + "lat", "degrees_north", "latitude"},
                  [at = end](const A& a) { return (a.link.*at).place.lat_deg; });
        table.add({prefix + "lon", "degrees_east", "longitude"},
                  [at = end](const A& a) { return (a.link.*at).place.lon_deg; });
    }
    table.add({"frequency_mhz", "MHz", "centre frequency"}, [](const A& a) { return a.link.emission.frequency_mhz; });
    table.add({"polarization", "1", "polarisation"},
              [](const A& a) { return letter_of(a.link.emission.polarization); });
    table.add({"margin_db", "dB", "margin of its receiver"}, &A::margin_db);
}

void write_adoptions(const Object& parent, const VariantResult& variant) {
    using A = Adoption;
    const Object group = parent.group("adoption");
    const TableWriter<A> table(group, variant.adoptions, {"step", "1", "number of the share"});
    table.add({"percent", "percent", "share of the selected antennas that change"}, &A::percent);
    table.add({"mean", "1", "mean number of newly failing routes"}, &A::mean);
    table.add({"mean_low", "1", "lower end of the mean's 95 % confidence interval"},
              [](const A& a) { return a.mean_interval[0]; });
    table.add({"mean_high", "1", "upper end of the mean's 95 % confidence interval"},
              [](const A& a) { return a.mean_interval[1]; });
    table.add({"trials_low", "1", "2.5th percentile of the trials"}, [](const A& a) { return a.trial_interval[0]; });
    table.add({"trials_high", "1", "97.5th percentile of the trials"}, [](const A& a) { return a.trial_interval[1]; });
    std::vector<int> all;
    for (const Adoption& adoption : variant.adoptions) {
        all.insert(all.end(), adoption.trials.begin(), adoption.trials.end());
    }
    const Object trial =
        group.axis({"trial", "1", "number of the trial"},
                   hdf5::values_of(numbers_in({0, static_cast<int>(variant.adoptions.front().trials.size())})));
    group.dataset({"newly_failing", "1", "newly failing routes in each trial"}, hdf5::values_of(all),
                  {&table.axis(), &trial});
}

} // namespace

void write_variant_summary(const Object& root, const WhatIfResult& result) {
    using V = VariantResult;
    const Object group = root.group("whatif");
    group.set("baseline_failing", result.baseline_counts.failing);
    group.set("seed", static_cast<std::int64_t>(result.seed));
    if (result.limit_percent) {
        group.set("limit_percent", *result.limit_percent);
    }
    const TableWriter<V> table(group, result.variants, {"variant", "1", "number of the variant"});
    table.add({"name", "1", "name of its group in /variants"}, [](const V& v) { return v.name.c_str(); });
    table.add({"sweep", "1", "name of the sweep that it is a step of"}, [](const V& v) { return v.sweep.c_str(); });
    table.add({"relax_db", "dB", "its relaxation, if it is one and nothing else"}, &V::relax_db);
    table.add({"stations", "1", "ends of links that it selects"}, &V::stations);
    add_route_counts(table);
    table.add({"routes_in_bands", "1", "routes in the bands in which it changes or adds a station"},
              [](const V& v) { return v.counts_in_bands.routes; });
    table.add({"newly_failing_in_bands", "1", "routes in those bands that newly fail"},
              [](const V& v) { return v.counts_in_bands.newly_failing; });
    table.add({"newly_failing_in_bands_percent", "percent", "share of the routes in those bands that newly fail"},
              [](const V& v) { return v.counts_in_bands.percent_of(v.counts_in_bands.newly_failing); });
    table.add({"parameter", "1", "key of its one number, if it has nothing else"},
              [](const V& v) { return v.parameter.c_str(); });
    table.add({"value", "1", "that number, in the unit of its key"}, &V::value);
    table.add({"protected_newly_failing", "1", "protected stations that newly fail"},
              [](const V& v) { return v.protected_counts.newly_failing; });
    table.add({"protected_newly_passing", "1", "protected stations that newly pass"},
              [](const V& v) { return v.protected_counts.newly_passing; });
}

void write_variant(const Object& group, const WhatIfResult& result, const VariantResult& variant) {
    const int links = static_cast<int>(result.baseline.link_count);
    write_variant_margins(group, variant, result.baseline.basis, {0, links}, true);
    write_variant_margins(group.group("protected"), variant, result.baseline.basis,
                          {links, static_cast<int>(variant.margin_db.size())}, false);

    const TableWriter<GroupCounts> groups(group.group("groups"), variant.groups,
                                          {"group", "1", "number of the group of routes"});
    groups.add({"by", "1", "band, or the column that the routes are grouped by"},
               [](const GroupCounts& g) { return g.by.c_str(); });
    groups.add({"value", "1", "what the group's routes have there"},
               [](const GroupCounts& g) { return g.value.c_str(); });
    add_route_counts(groups);

    write_spread(group, variant);
    write_causes(group, variant, result.baseline);
    if (!variant.maps.empty()) {
        const TableWriter<VariantMap> areas(group.group("map_areas"), variant.maps, {"map", "1", "number of the map"});
        areas.add({"name", "1", "name of the map"}, [](const VariantMap& m) { return m.summary.name.c_str(); });
        areas.add({"usable_km2", "km2", "area that does not fail"},
                  [](const VariantMap& m) { return m.summary.area_km2 - m.summary.failing_area_km2; });
        areas.add({"usable_change_km2", "km2", "that area less the baseline's"}, &VariantMap::usable_change_km2);
    }
    if (!variant.largest_relaxations.empty()) {
        write_largest_relaxations(group, variant);
    }
    if (!variant.largest_changes.empty()) {
        write_largest_changes(group, variant);
    }
    if (!variant.added.empty()) {
        write_added_links(group, variant, static_cast<int>(result.baseline.receivers.size()));
    }
    if (!variant.adoptions.empty()) {
        write_adoptions(group, variant);
    }
}

} // namespace rikaku
