#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/engine/case_tables.hpp"
#include "rikaku/kernels/radio/relax.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scene.hpp"

namespace rikaku::test {
namespace {

/// Each case but the first changes the time percentage, and anything about a third of the rows.
Cases random_cases(const NetworkSpec& spec, Random& random) {
    Cases cases(spec, {}, 4);
    for (int c = 1; c < cases.count(); ++c) {
        cases.time_percent(c) = random.below(2) == 0 ? cases.time_percent(0) : 50 * exp10(random.between(-4, 0));
        for (int row = 0; row < static_cast<int>(spec.links.size()); ++row) {
            RowCase& changed = cases.at(row, c);
            if (random.below(3) == 0) {
                // The second half of the patterns are the first half, relaxed.
                const int half = static_cast<int>(spec.patterns.size()) / 2;
                changed = {changed.tx_pattern + half * random.below(2), changed.rx_pattern + half * random.below(2),
                           random.below(spec.systems.size()), changed.power_dbm + random.between(-20, 20)};
            }
        }
    }
    return cases;
}

NetworkSpec edited_to(NetworkSpec spec, const Cases& cases, int c) {
    spec.propagation.time_percent = cases.time_percents()[c];
    for (int row = 0; row < static_cast<int>(spec.links.size()); ++row) {
        const RowCase& own = cases.at(row, c);
        LinkSpec& link = spec.links[row];
        link.tx.pattern = own.tx_pattern;
        link.rx.pattern = own.rx_pattern;
        link.emission.system = own.system;
        link.power_dbm = own.power_dbm;
    }
    return spec;
}

/// By row and case: the margin and its floor.
using CaseMargins = std::vector<std::vector<std::array<double, 2>>>;

CaseMargins varied_margins(const Scene& scene, const Cases& cases, const Engine& engine, int& skipped) {
    const NetworkSpec& spec = scene.spec;
    const Network network = scene.network();
    const Envelopes envelopes(spec, cases);
    const CaseTables stations(spec, network, envelopes, network.whole(spec, Role::receiver));
    const Arrangement arranged(stations.source());
    const AnchorList anchors = arranged.anchors(network.rows_by_place());
    const NetworkView view = arranged.view(anchors);
    const SkipRules rules{false, spec.pairs.tolerance_db, spec.pairs.margin_cap_db};
    const PipelineResults results = engine.open_pipeline(view, stations.accumulator(rules), {})(view.anchors());
    CaseMargins margins(spec.receiver_count());
    for (int anchor = 0; anchor < view.anchor_count(); ++anchor) {
        const int row = view.receivers[anchor].station.row;
        const std::span<const InterferenceSum> sums = results.of<InterferenceSum>(anchor);
        skipped += sums[0].candidates - sums[0].evaluated;
        for (int c = 0; c < cases.count(); ++c) {
            const double limit_dbm = stations.limits_of(row, c).aggregate_dbm;
            margins[row].push_back(
                {limit_dbm - to_db(sums[c].sum_mw), limit_dbm - to_db(sums[c].sum_mw + sums[c].skipped_mw)});
        }
    }
    return margins;
}

void assert_brackets(const CaseMargins& margins, int c, const Network& fresh, const Engine& engine,
                     const PairSettings& pairs) {
    const std::vector<InterferenceSum> exact = engine.run(fresh.view(), {{true}}).sums;
    for (std::size_t i = 0; i < exact.size(); ++i) {
        const Receiver& rx = fresh.view().receivers[i];
        const double exact_db = rx.limits.aggregate_dbm - to_db(exact[i].sum_mw);
        const auto [margin_db, floor_db] = margins[rx.station.row][c];
        RC_ASSERT(floor_db <= exact_db + 1e-3);
        RC_ASSERT(exact_db <= margin_db + 1e-3);
        RC_ASSERT(floor_db > pairs.margin_cap_db || margin_db - floor_db <= pairs.tolerance_db + 1e-9);
    }
}

} // namespace

TEST_CASE("a relaxed pattern is the capped one, raised within the range and capped again") {
    CHECK(rc::check([] {
        const std::uint64_t seed = any_seed();
        Random random(seed);
        const Relaxation relaxation{random.between(-20, 20), random.between(0, 10), random.between(10, 180)};
        for (const Pattern& pattern : random_scene(seed, 0).spec.patterns) {
            const double angle_deg = 180 * std::pow(random.between(0, 1), 3);
            const bool is_inside = angle_deg >= relaxation.from_deg && angle_deg < relaxation.to_deg;
            const double expected_dbi =
                min(pattern.peak_dbi, pattern.gain_dbi(angle_deg) + (is_inside ? relaxation.db : 0));
            RC_ASSERT(abs(relaxed(pattern, relaxation).gain_dbi(angle_deg) - expected_dbi) < 1e-9);
        }
    }));
}

TEST_CASE("in every case, a fresh exhaustive run lies between the floor and the margin") {
    const std::vector<Backend> backends = available_backends();
    int skipped = 0;
    CHECK(rc::check([&] {
        const std::uint64_t seed = any_seed();
        Random random(seed);
        Scene scene = random_scene(seed, 60);
        for (const Pattern& pattern : std::vector(scene.spec.patterns)) {
            scene.spec.patterns.push_back(relaxed(pattern, {random.between(-20, 30)}));
        }
        const NetworkSpec baseline = scene.spec;
        const Cases cases = random_cases(baseline, random);
        const Engine& engine = *random.one_of(backends).engine;
        const CaseMargins margins = varied_margins(scene, cases, engine, skipped);
        for (int c = 0; c < cases.count(); ++c) {
            scene.spec = edited_to(baseline, cases, c);
            assert_brackets(margins, c, scene.network(), engine, baseline.pairs);
        }
    }));
    CHECK(skipped > 2000);
}

} // namespace rikaku::test
