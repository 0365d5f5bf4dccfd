#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scene.hpp"

#include <algorithm>

namespace rikaku::test {
namespace {

SkipRules rules_of(const Scene& scene) {
    return {false, scene.spec.pairs.tolerance_db, scene.spec.pairs.margin_cap_db};
}

/// Every number of an output, in a fixed order.
std::vector<double> numbers_of(EngineOutput output) {
    std::ranges::sort(output.pairs, {}, [](const PairRecord& pair) { return std::pair(pair.victim, pair.interferer); });
    std::vector<double> numbers;
    for (const InterferenceSum& t : output.sums) {
        numbers.insert(numbers.end(), {t.sum_mw, t.skipped_mw, double(t.samples), t.strongest_dbm,
                                       double(t.strongest_row), double(t.in_scope()), double(t.evaluated),
                                       double(t.flags), t.same_route_mw, t.other_routes_mw, t.worst_single_db});
    }
    for (const auto& [victim, interferer, b, level_db, single_db, bound_mw, samples, kind, in_sight, criterion] :
         output.pairs) {
        numbers.insert(numbers.end(), {double(victim), double(interferer), b.distance_km, b.tx_angle_deg,
                                       b.rx_angle_deg, b.loss_db, b.interference_dbm, level_db, single_db, bound_mw});
    }
    return numbers;
}

void assert_finished(const InterferenceSum& sum, const Limits& limits, const SkipRules& rules) {
    const double margin_db = limits.aggregate_dbm - to_db(sum.sum_mw);
    const double floor_db = limits.aggregate_dbm - to_db(sum.sum_mw + sum.skipped_mw);
    RC_ASSERT(floor_db > rules.margin_cap_db ||
              (margin_db - floor_db <= rules.tolerance_db + 1e-9 && (margin_db < 0) == (floor_db < 0)));
}

} // namespace

TEST_CASE("no pair exceeds its bound, and the exhaustive margin lies between floor and margin") {
    const std::vector<Backend> backends = available_backends();
    std::size_t pairs = 0;
    std::size_t agreeing = 0;
    CHECK(rc::check([&] {
        const Scene scene = random_scene(any_seed(), 50);
        const Network network = scene.network();
        const ReferenceRun reference(scene.spec, network);
        for (const Backend& backend : backends) {
            const Comparison comparison = reference.compare(*backend.engine);
            RC_ASSERT(comparison.above_bound == 0U);
            RC_ASSERT(comparison.sum_errors == 0U);
            RC_ASSERT(comparison.scope_mismatches == 0U);
            pairs += comparison.pairs;
            agreeing += comparison.within_tolerance;
        }
    }));
    CHECK(pairs > 100'000);
    CHECK(double(agreeing) > 0.995 * double(pairs));
}

TEST_CASE("a skipping run finishes each receiver by the rule, and lists every pair that matters") {
    const std::vector<Backend> backends = available_backends();
    int skipped = 0;
    CHECK(rc::check([&] {
        const Scene scene = random_scene(any_seed(), 60);
        const Network network = scene.network();
        const SkipRules rules = rules_of(scene);
        for (const Backend& backend : backends) {
            const EngineOutput part = backend.engine->run(network.view(), {rules});
            const EngineOutput all =
                backend.engine->run(network.view(), {{true, rules.tolerance_db, rules.margin_cap_db, rules.aim, true}});
            RC_ASSERT(numbers_of({{}, part.pairs}) == numbers_of({{}, all.pairs}));
            for (std::size_t i = 0; i < part.sums.size(); ++i) {
                assert_finished(part.sums[i], network.view().receivers[i].limits, rules);
                skipped += all.sums[i].evaluated - part.sums[i].evaluated;
            }
        }
    }));
    CHECK(skipped > 10'000);
}

TEST_CASE("the bound holds with every instruction set") {
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
        const Scene scene = random_scene(seed, 50);
        const Network network = scene.network();
        const ReferenceRun reference(scene.spec, network);
        for_each_instruction_set([&](const Engine& engine) {
            const Comparison comparison = reference.compare(engine);
            CAPTURE(seed, engine.hardware());
            CHECK(comparison.above_bound + comparison.sum_errors + comparison.scope_mismatches == 0);
            CHECK(double(comparison.within_tolerance) > 0.98 * double(comparison.pairs));
        });
    }
}

TEST_CASE("the bound allows for a focusing gain above that at the time percentage itself") {
    // Far north and inland, beta0 is tiny; at 10 % the gain is then a share of that at beta0.
    Scene scene{make_terrain(frame_at({75, 20}, 2), [](int, int) { return Ground{}; })};
    scene.spec.propagation.time_percent = 10;
    scene.spec.links = {plain_link({75, 20}, {75.1, 20}), plain_link({75.5, 20}, {75.6, 20})};
    for (LinkSpec& link : scene.spec.links) {
        link.tx.mast_m = link.rx.mast_m = 500;
    }
    const Network network = scene.network();
    const Carrier& carrier = network.physics().carriers[0];
    const EngineOutput output = open_backend("cpu").engine->run(network.view(), every_pair);
    REQUIRE(output.pairs.size() == 2);
    for (const PairRecord& pair : output.pairs) {
        const double d = pair.budget.distance_km;
        const double at_p_db =
            92.4 + 20 * log10(11.075 * d) + carrier.tuned<P452>().gas_over_db_km(0.0) * d + 2.6 * log10(10.0 / 50);
        CHECK(pair.budget.loss_db < at_p_db - 0.5);
        CHECK(pair.budget.interference_dbm <= to_db(pair.bound_mw));
    }
}

TEST_CASE("threads and batch sizes change no bit") {
    const std::uint64_t seed = GENERATE(3, 4, 5);
    const Scene scene = random_scene(seed, 300);
    for (const Backend& backend : available_backends()) {
        for (const bool exhaustive : {false, true}) {
            const auto run = [&](int threads, std::size_t batch_bytes) {
                EngineOutput output;
                with_threads(threads, [&] {
                    output = backend.engine->run(scene.network().view(), {{exhaustive}, batch_bytes});
                });
                return numbers_of(output);
            };
            const std::vector<double> plain = run(1, 1U << 30U);
            CAPTURE(seed, backend.name, exhaustive);
            CHECK((plain == run(2, 1)));
            CHECK((plain == run(7, 300'000)));
        }
    }
}

} // namespace rikaku::test
