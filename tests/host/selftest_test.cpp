#include "rikaku/host/studies/selftest/selftest.hpp"
#include "support/catch.hpp"
#include "support/scene.hpp"

namespace rikaku::test {
namespace {

/// The CPU engine, with its output spoilt.
class FaultyEngine final : public Engine {
public:
    explicit FaultyEngine(std::function<void(EngineOutput&)> spoil) : spoil_(std::move(spoil)) {}

    std::string hardware() const override { return "faulty"; }
    Runner open_pipeline(const NetworkView& network, const AnyAccumulator& accumulator,
                         std::optional<std::size_t> batch_bytes) const override {
        return [this, sound = sound_.engine->open_pipeline(network, accumulator, batch_bytes)](const Anchors& anchors) {
            PipelineResults results = sound(anchors);
            EngineOutput output{results.column<InterferenceSum>().items, results.column<PairRecord>().items};
            spoil_(output);
            results.column<InterferenceSum>().items = output.sums;
            results.column<PairRecord>().items = output.pairs;
            return results;
        };
    }

    Sampler open_sampler(const SamplingView& view, std::optional<std::size_t> batch_bytes) const override {
        return sound_.engine->open_sampler(view, batch_bytes);
    }
    std::vector<PathResult> evaluate(const Physics& physics, const std::vector<PairPath>& paths) const override {
        return sound_.engine->evaluate(physics, paths);
    }

private:
    Backend sound_ = open_backend("cpu");
    std::function<void(EngineOutput&)> spoil_;
};

} // namespace

TEST_CASE("the self-test notices a back end that is wrong") {
    const Scene scene = random_scene(1, 40);
    const Network network = scene.network();
    const ReferenceRun reference(scene.spec, network);
    const auto passes_with = [&](const std::function<void(PairRecord&)>& spoil) {
        return reference
            .compare(FaultyEngine([&](EngineOutput& output) { std::ranges::for_each(output.pairs, spoil); }))
            .passes();
    };
    CHECK(passes_with([](PairRecord&) {}));
    CHECK(!passes_with([](PairRecord& pair) { pair.budget.interference_dbm -= 0.1F; }));
    CHECK(!passes_with([](PairRecord& pair) { pair.bound_mw /= 100; }));
    CHECK(!passes_with([](PairRecord& pair) { pair.kind = pair.victim == 3 ? PairKind::out_of_scope : pair.kind; }));
    CHECK(!reference
               .compare(FaultyEngine([](EngineOutput& output) {
                   std::ranges::for_each(output.sums, [](InterferenceSum& t) { t.skipped_mw = 0; });
               }))
               .passes());
    CHECK(!reference
               .compare(FaultyEngine([](EngineOutput& output) {
                   std::ranges::for_each(output.sums, [](InterferenceSum& t) { t.sum_mw /= 2; });
               }))
               .passes());
}

TEST_CASE("a study's check fails on a wrong figure, on NaN, and if it compared nothing") {
    const auto passes_with = [](double found_db) {
        StudyCheck check;
        check.add(3, 3);
        check.add(found_db, 5);
        return check.passes();
    };
    CHECK(passes_with(5.09));
    CHECK(!passes_with(5.11));
    CHECK(!passes_with(std::nan("")));
    CHECK(!StudyCheck().passes());
}

TEST_CASE("GPU: the CUDA back end passes the self-test") {
    if (open_backend("auto").name != "cuda") {
        skip("it needs a build with CUDA and a GPU");
        return;
    }
    const std::vector<BackendReport> reports = run_selftest({"cuda"});
    REQUIRE(reports.at(0).cases.size() >= 4);
    CHECK(reports[0].passes());
    for (const auto& [name, comparison] : reports[0].cases) {
        CAPTURE(name, comparison.worst_error_db);
        CHECK(comparison.passes());
    }
}

} // namespace rikaku::test
