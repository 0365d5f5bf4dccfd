#include "rikaku/host/replan/search.hpp"

#include "rikaku/host/margins.hpp"
#include "rikaku/kernels/planning/planner.hpp"

#include <fmt/format.h>

#include <numeric>

namespace rikaku {
namespace {

using planning::Assignment;

/// A plan, and what a fresh run made of it.
struct VerifiedPlan {
    Assignment assignment;
    EngineOutput output;
    std::vector<Margins> margins; ///< By row.
    /// Rows still to be vacated, failing receivers, channels if those are packed, and then the planner's own goals.
    std::tuple<std::int64_t, std::int64_t, int, planning::Score> rank;
};

class PlanSearch {
public:
    PlanSearch(RunRecord& run, const Hops& hops, const ReplanOptions& options, ReplanResult& result)
        : run_(&run), hops_(&hops), problem_(&hops.problem()), options_(&options), result_(&result),
          model_(run.study().scenario().network, run.network(), *problem_), loaded_(unchanged(*problem_)) {}

    Assignment run() {
        VerifiedPlan best = verify(loaded_);
        std::ranges::transform(best.margins, std::back_inserter(result_->margin_before_db), &Margins::margin_db);
        result_->left_out_margin_db.assign(best.margins.size(), std::numeric_limits<double>::quiet_NaN());
        run_->finish_stage("before");
        result_->stopped_by = "interrupt";
        if (const std::optional<planning::Coupling> coupling = build_coupling()) {
            run_->finish_stage("coupling");
            improve(*coupling, best);
        }
        load(best.assignment);
        run_->collect(std::move(best.output));
        return best.assignment;
    }

private:
    void load(const Assignment& assignment) {
        if (assignment != loaded_) {
            run_->set_links(hops_->links_under(assignment));
            loaded_ = assignment;
        }
    }

    VerifiedPlan verify(const Assignment& assignment) {
        load(assignment);
        run_->begin_receivers();
        const NetworkView view = run_->network().view();
        VerifiedPlan plan{assignment, run_->engine().run(view, run_->engine_options()),
                          std::vector<Margins>(view.receivers.size)};
        for (std::size_t i = 0; i < plan.margins.size(); ++i) {
            plan.margins[view.receivers[i].station.row] =
                margins_of(plan.output.tallies[i], view.receivers[i].limits.aggregate_dbm, Aim::sum);
        }
        const NetworkSpec& spec = run_->study().scenario().network;
        const std::vector<int> used = hops_->channels_used(assignment);
        plan.rank = {
            std::ranges::count_if(
                spec.links, [&](const LinkSpec& link) { return hops_->is_in_vacated_range(spec, link.emission); }),
            std::ranges::count_if(
                plan.margins, [&](const Margins& margins) { return margins.floor_db < options_->target_margin_db; }),
            options_->pack ? std::reduce(used.begin(), used.end()) : 0, score_of(*problem_, assignment, 0)};
        return plan;
    }

    /// Nothing if it is interrupted.
    std::optional<planning::Coupling> build_coupling() {
        constexpr int block = 512;
        const Span<const Receiver> receivers = run_->network().view().receivers;
        const int count = static_cast<int>(receivers.size);
        run_->observer().begin("Coupling on every channel", count);
        const planning::CouplingScan scan(run_->study().scenario().network, run_->network(), *problem_, model_,
                                          run_->engine(), run_->engine_options());
        std::vector<planning::Incoming> by_row(count);
        for (int first = 0; first < count; first += block) {
            if (options_->interrupted()) {
                return std::nullopt;
            }
            std::vector<planning::Incoming> found = scan.run({first, min(count, first + block)});
            for (std::size_t i = 0; i < found.size(); ++i) {
                by_row[receivers[first + i].station.row] = std::move(found[i]);
            }
            run_->observer().advance(found.size());
        }
        planning::Coupling coupling(std::move(by_row));
        for (int row = 0; row < count; ++row) {
            result_->left_out_margin_db[row] = options_->target_margin_db - to_db(coupling.left_out(row));
        }
        result_->pairs_scanned = coupling.scanned();
        result_->pairs_kept = coupling.edge_count();
        return coupling;
    }

    /// Makes the model agree with a fresh run of its plan wherever their verdicts differ by a little. Gives the
    /// receivers that it had passed wrongly.
    std::vector<int> correct(planning::PlanState& state, const VerifiedPlan& plan) const {
        std::vector<int> missed;
        for (int row = 0; row < std::ssize(plan.margins); ++row) {
            const double load = from_db(options_->target_margin_db - plan.margins[row].floor_db);
            const double gap = load * state.limit(row) - state.sum(row);
            if (load > 1 && !state.fails(row)) {
                missed.push_back(row);
                state.corrections()[row] += gap + 1e-4 * state.limit(row);
            } else if (load <= 1 && state.fails(row) && gap > -0.02 * state.limit(row)) {
                state.corrections()[row] += gap - 1e-6 * state.limit(row);
            }
            state.recount(row);
        }
        return missed;
    }

    void note_progress(const planning::PlanState& state, const planning::Planner& planner, bool always) {
        const SearchPoint point{watch_.seconds(), planner.iterations(), static_cast<int>(state.score().failing),
                                moved_hops(*problem_, state.assignment())};
        std::vector<SearchPoint>& points = result_->progress;
        if (always || (!planner.is_in_trial() &&
                       (point.failing != points.back().failing || point.hops_moved != points.back().hops_moved))) {
            points.push_back(point);
        }
    }

    /// Gives what stopped it.
    const char* search(planning::PlanState& state, planning::Planner& planner) {
        const auto is_late = [&] { return watch_.seconds() >= options_->time_limit_seconds.value_or(infinity); };
        const std::function<bool()> should_stop = [&] { return options_->interrupted() || is_late(); };
        const std::int64_t most = options_->iterations.value_or(std::numeric_limits<std::int64_t>::max());
        while (!should_stop() && planner.iterations() < most) {
            if (!planner.run_round(most - planner.iterations(), should_stop)) {
                return "convergence";
            }
            note_progress(state, planner, false);
            run_->observer().tell(fmt::format("{} failing, {} moved", result_->progress.back().failing,
                                              result_->progress.back().hops_moved));
        }
        planner.settle();
        if (options_->interrupted()) {
            return "interrupt";
        }
        return planner.iterations() >= most ? "iterations" : "time";
    }

    void improve(const planning::Coupling& coupling, VerifiedPlan& best) {
        constexpr int most_verifying_runs = 5;
        run_->observer().begin("Searching", 0);
        watch_ = {};
        planning::PlanState state(*problem_, model_, coupling);
        correct(state, best);
        result_->progress = {{0, 0, static_cast<int>(state.score().failing), 0}};
        planning::Planner planner(
            state, {options_->seed, options_->pack, options_->time_limit_seconds || options_->iterations});
        result_->regions = static_cast<int>(planner.region_count());
        result_->stopped_by = search(state, planner);
        note_progress(state, planner, true);
        result_->iterations = planner.iterations();
        run_->finish_stage("search");

        // The model leaves out weak pairs, so a fresh run may find a few receivers just short. Those are mended.
        while (state.assignment() != loaded_ && result_->verifying_runs < most_verifying_runs) {
            VerifiedPlan plan = verify(state.assignment());
            ++result_->verifying_runs;
            const std::vector<int> missed = correct(state, plan);
            if (plan.rank < best.rank) {
                best = std::move(plan);
            }
            planner.reopen(missed);
            while (!options_->interrupted() &&
                   planner.run_round(std::numeric_limits<std::int64_t>::max(), options_->interrupted)) {
            }
        }
    }

    RunRecord* run_;
    const Hops* hops_;
    const planning::Problem* problem_;
    const ReplanOptions* options_;
    ReplanResult* result_;
    planning::ChannelModel model_;
    Assignment loaded_; ///< The plan of the run's network.
    Stopwatch watch_;
};

} // namespace

Assignment search_plan(RunRecord& run, const Hops& hops, const ReplanOptions& options, ReplanResult& result) {
    return PlanSearch(run, hops, options, result).run();
}

} // namespace rikaku
