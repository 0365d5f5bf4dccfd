#include "rikaku/host/studies/replan/plan_search.hpp"

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/runtime/margins.hpp"
#include "rikaku/host/studies/replan/coupling_stage.hpp"
#include "rikaku/host/studies/replan/search/planner.hpp"
#include "rikaku/host/studies/replan/search_records.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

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
    PlanSearch(Session& session, const Hops& hops, const ReplanOptions& options, ReplanResult& result)
        : session_(&session), hops_(&hops), problem_(&hops.problem()), options_(&options), result_(&result),
          model_(session.scenario().network, session.network(), *problem_), loaded_(unchanged(*problem_)) {}

    Assignment run() {
        // What follows an interrupt is no part of the search that a later run resumes.
        session_->work().record_until(options_->interrupted);
        VerifiedPlan best = verify(loaded_);
        std::ranges::transform(best.margins, std::back_inserter(result_->margin_before_db), &Margins::margin_db);
        result_->left_out_margin_db.assign(best.margins.size(), std::numeric_limits<double>::quiet_NaN());
        session_->finish_stage("before");
        result_->stopped_by = "interrupt";
        if (const std::optional<planning::Coupling> coupling = build_coupling()) {
            session_->finish_stage("coupling");
            improve(*coupling, best);
        }
        load(best.assignment);
        collect_receivers(*session_, std::move(best.output));
        return best.assignment;
    }

private:
    /// Only the first rank heeds it.
    bool is_interrupted() const { return session_->work().leads() && options_->interrupted(); }
    double seconds() const { return turn_.seconds + since_turn_.seconds(); }
    bool is_late(double at_seconds) const { return at_seconds >= options_->time_limit_seconds.value_or(infinity); }

    /// Gives false after an interrupt.
    bool take_turn() {
        const auto look = [&] { return Record().put("turn", std::array{SearchTurn{seconds(), is_interrupted()}}); };
        turn_ =
            session_->work().decide({"search turn", 1}, look, format_1::search_turn).get<SearchTurn>("turn", 1).front();
        since_turn_ = {};
        return !turn_.is_interrupted;
    }

    /// Gives false, having done nothing, if the search is over.
    bool run_round(planning::Planner& planner, std::int64_t most_iterations, const std::function<bool()>& should_stop) {
        constexpr int most_blocks = 256;
        const std::vector<planning::Share> shares = planner.begin_round(most_iterations);
        const int blocks = min(most_blocks, static_cast<int>(shares.size()));
        const auto compute = [&](const std::vector<int>& batch) {
            std::vector<Record> records;
            for (const int block : batch) {
                std::vector<planning::Outcome> outcomes;
                for (std::size_t i = block; i < shares.size(); i += blocks) {
                    outcomes.push_back(planner.search(shares[i], should_stop));
                }
                records.push_back(record_of(outcomes));
            }
            return records;
        };
        const auto take = [&](int /*block*/, const Record& record) {
            std::ranges::for_each(outcomes_in(record),
                                  [&](const planning::Outcome& outcome) { planner.adopt(outcome); });
        };
        session_->work().run(
            {.kind = {"search outcomes", 1},
             .spread = Stage::Spread::on_host,
             .blocks = blocks,
             .open = [&](const Engine&) { return compute; },
             .take = take,
             .from_format_1 = [](int /*block*/, std::string_view bytes) { return format_1::search_outcomes(bytes); },
             .for_all = true});
        return !shares.empty();
    }

    void load(const Assignment& assignment) {
        if (assignment != loaded_) {
            session_->set_links(hops_->links_under(assignment));
            loaded_ = assignment;
        }
    }

    VerifiedPlan verify(const Assignment& assignment) {
        load(assignment);
        const NetworkView view = session_->network().view();
        VerifiedPlan plan{assignment, run_receivers(*session_, true), std::vector<Margins>(view.receivers.size)};
        for (std::size_t i = 0; i < plan.margins.size(); ++i) {
            plan.margins[view.receivers[i].station.row] =
                margins_of(plan.output.sums[i], view.receivers[i].limits.aggregate_dbm, Aim::sum);
        }
        const NetworkSpec& spec = session_->scenario().network;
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
        const int count = session_->scenario().network.receiver_count();
        session_->observer().begin("Coupling on every channel", count);
        const CouplingNetwork network(session_->scenario().network, session_->network(), *problem_, model_);
        std::vector<planning::Incoming> by_row(count);
        int taken = 0;
        AnchorStage stage = coupling_stage(network, session_->engine_options().rules.exhaustive, by_row, taken);
        stage.is_cancelled = [&] { return is_interrupted(); };
        run_by_block(session_->work(), network.view(), session_->engine_options().batch_bytes, stage);
        if (taken < count) {
            return std::nullopt;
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
        const SearchPoint point{seconds(), planner.iterations(), static_cast<int>(state.score().failing),
                                moved_hops(*problem_, state.assignment())};
        std::vector<SearchPoint>& points = result_->progress;
        if (always || (!planner.is_in_trial() &&
                       (point.failing != points.back().failing || point.hops_moved != points.back().hops_moved))) {
            points.push_back(point);
        }
    }

    /// Gives what stopped it.
    const char* search(planning::PlanState& state, planning::Planner& planner) {
        const std::function<bool()> should_stop = [&] { return is_interrupted() || is_late(seconds()); };
        const std::int64_t most = options_->iterations.value_or(std::numeric_limits<std::int64_t>::max());
        while (take_turn() && !is_late(turn_.seconds) && planner.iterations() < most) {
            if (!run_round(planner, most - planner.iterations(), should_stop)) {
                return "convergence";
            }
            note_progress(state, planner, false);
            session_->observer().tell(fmt::format("{} failing, {} moved", result_->progress.back().failing,
                                                  result_->progress.back().hops_moved));
        }
        planner.settle();
        if (turn_.is_interrupted) {
            return "interrupt";
        }
        return planner.iterations() >= most ? "iterations" : "time";
    }

    void improve(const planning::Coupling& coupling, VerifiedPlan& best) {
        constexpr int most_verifying_runs = 5;
        session_->observer().begin("Searching", 0);
        since_turn_ = {};
        planning::PlanState state(*problem_, model_, coupling);
        correct(state, best);
        result_->progress = {{0, 0, static_cast<int>(state.score().failing), 0}};
        planning::Planner planner(
            state, {options_->seed, options_->pack, options_->time_limit_seconds || options_->iterations});
        result_->regions = static_cast<int>(planner.region_count());
        result_->stopped_by = search(state, planner);
        note_progress(state, planner, true);
        result_->iterations = planner.iterations();
        session_->finish_stage("search");

        // The model leaves out weak pairs, so a fresh run may find a few receivers just short. Those are mended.
        while (state.assignment() != loaded_ && result_->verifying_runs < most_verifying_runs) {
            VerifiedPlan plan = verify(state.assignment());
            ++result_->verifying_runs;
            const std::vector<int> missed = correct(state, plan);
            if (plan.rank < best.rank) {
                best = std::move(plan);
            }
            planner.reopen(missed);
            while (take_turn() &&
                   run_round(planner, std::numeric_limits<std::int64_t>::max(), [&] { return is_interrupted(); })) {
            }
        }
    }

    Session* session_;
    const Hops* hops_;
    const planning::Problem* problem_;
    const ReplanOptions* options_;
    ReplanResult* result_;
    planning::ChannelModel model_;
    Assignment loaded_; ///< The plan of the run's network.
    SearchTurn turn_{};
    Stopwatch since_turn_;
};

} // namespace

Assignment search_plan(Session& session, const Hops& hops, const ReplanOptions& options, ReplanResult& result) {
    return PlanSearch(session, hops, options, result).run();
}

double estimate_edges(const Session& session, const Hops& hops) {
    constexpr int lots = 32;
    const NetworkSpec& spec = session.scenario().network;
    const planning::ChannelModel model(spec, session.network(), hops.problem());
    const CouplingNetwork network(spec, session.network(), hops.problem(), model);
    const EngineOptions& options = session.engine_options();
    const Runner runner = session.engine().open_pipeline(network.view(), network.accumulator(options.rules.exhaustive),
                                                         options.batch_bytes);
    const int count = spec.receiver_count();
    const int stride = (count + lots - 1) / lots;
    double edges = 0;
    int sampled = 0;
    for (int first = 0; first < count; first += stride) {
        const Range lot{first, min(count, first + min(stride, lots))};
        edges += double(runner(network.view().anchors(lot)).column<Edge>().items.size());
        sampled += lot.size();
    }
    return edges * count / max(1, sampled);
}

} // namespace rikaku
