#include "rikaku/host/studies/replan/plan_search.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/studies/replan/change_reasons.hpp"
#include "rikaku/host/studies/replan/coupling_stage.hpp"
#include "rikaku/host/studies/replan/lower_bound.hpp"
#include "rikaku/host/studies/replan/search/planner.hpp"
#include "rikaku/host/studies/replan/search_records.hpp"
#include "rikaku/host/studies/replan/work_order.hpp"
#include "rikaku/host/studies/run/availability.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {
namespace {

using planning::Assignment;

/// A plan, and what a fresh run made of it.
struct VerifiedPlan {
    Assignment assignment;
    RowSums output;
    std::vector<Assessment> margins; ///< By row.
    /// By row: the multiple of what it may take, by the target margin or the outage, with every skipped pair counted.
    std::vector<double> loads;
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
        std::ranges::transform(best.margins, std::back_inserter(result_->margin_before_db), &Assessment::margin_db);
        result_->left_out_margin_db.assign(best.margins.size(), std::numeric_limits<double>::quiet_NaN());
        const HopClashes clashes(*hops_, session_->network(), best.output);
        std::ranges::transform(best.loads, std::back_inserter(failed_before_), [](double load) { return load > 1; });
        if (options_->outage_percent) {
            hold_to_outage(best);
        }
        session_->finish_stage("before");
        result_->stopped_by = "interrupt";
        coupling_ = build_coupling();
        if (coupling_) {
            session_->finish_stage("coupling");
            planning::PlanState& state = state_.emplace(*problem_, model_, *coupling_);
            improve(state, best);
            undo_needless_flips(state, best);
        }
        result_->least_hops_moved = clashes.least_hops_moved(static_cast<int>(std::get<1>(best.rank)));
        std::ranges::transform(best.margins, std::back_inserter(margin_after_db_), &Assessment::margin_db);
        load(best.assignment);
        collect_receivers(*session_, std::move(best.output));
        return best.assignment;
    }

    /// By hop. It must follow `run`.
    std::map<int, HopWork> order_work(const Assignment& plan) {
        if (!state_ || plan == unchanged(*problem_)) {
            return {};
        }
        session_->observer().begin("Ordering the work", 0);
        const double target_db = options_->target_margin_db;
        std::vector<double> kept_db(margin_after_db_.size());
        std::ranges::transform(result_->margin_before_db, margin_after_db_, kept_db.begin(),
                               [=](double before, double after) {
                                   const double least_db = min(before, after);
                                   return least_db >= 0 ? target_db * double(least_db >= target_db) : unread;
                               });
        state_->assign(plan);
        Mixtures mixtures(*session_, *hops_, *state_, unchanged(*problem_), plan, kept_db);
        std::map<int, HopWork> work;
        for (const std::vector<int>& step : order_of_work(mixtures)) {
            ++result_->steps;
            result_->joint_steps += step.size() > 1 ? 1 : 0;
            result_->largest_step = max(result_->largest_step, static_cast<int>(step.size()));
            for (const int hop : step) {
                work[hop] = {result_->steps,
                             reason_for_change(session_->scenario(), *state_, hop, failed_before_, *options_)};
            }
        }
        session_->finish_stage("order");
        return work;
    }

private:
    /// The model has one sum for each receiver, so it counts the same route as heavily as the others. That is too
    /// strict, and must not fail a receiver that a run has passed.
    void hold_to_outage(const VerifiedPlan& plan) {
        const Network& network = session_->network();
        for (const int row : network.rows_by_place()) {
            const Availability availability(session_->loaded(), network, row);
            const std::optional<RainRoom> room = availability.rain_room(options_->outage_percent.value_or(0));
            if (!room || std::isinf(model_.unit_mw(row))) {
                continue;
            }
            const FadeInterference interference =
                interference_in_a_fade(session_->scenario().network, network.receiver(row), plan.output.of(row));
            result_->over_outage_before +=
                availability.rain(interference).outage_percent > options_->outage_percent ? 1 : 0;
            const double borne_mw = plan.loads[row] <= 1 ? 1.02 * plan.margins[row].sum().sum_mw : 0;
            model_.tighten(row, float(clamp(max(room->most_mw / room->weight_of_others, borne_mw) / model_.unit_mw(row),
                                            1e-3, 1.0)));
        }
    }

    /// The search's model leaves out weak pairs and errs a little, so the last word on a polarisation is the engine's.
    void undo_needless_flips(planning::PlanState& state, VerifiedPlan& best) {
        Assignment unflipped = best.assignment;
        std::ranges::for_each(unflipped.options, [](planning::Option& option) { option.flipped = false; });
        if (problem_->follows_first_release || result_->stopped_by == "interrupt" || unflipped == best.assignment) {
            return;
        }
        // A receiver may lose no more margin than its target and its outage allow.
        std::vector<double> kept_db(best.margins.size());
        for (std::size_t row = 0; row < kept_db.size(); ++row) {
            const double margin_db = best.margins[row].floor_db();
            const double held_db = options_->outage_percent && std::isfinite(margin_db)
                                       ? margin_db + to_db(best.loads[row])
                                       : options_->target_margin_db;
            kept_db[row] = best.loads[row] <= 1 ? max(held_db, options_->target_margin_db) : unread;
        }
        state.assign(best.assignment);
        Mixtures mixtures(*session_, *hops_, state, best.assignment, unflipped, kept_db);
        Assignment plan = best.assignment;
        for (bool goes_on = true; std::exchange(goes_on, false);) {
            for (const int hop : mixtures.hops()) {
                if (mixtures.is_second(hop)) {
                    continue;
                }
                mixtures.toggle(hop);
                if (mixtures.broken_by({&hop, 1}) != nullptr) {
                    mixtures.toggle(hop);
                } else {
                    plan.options[hop].flipped = false;
                    goes_on = true;
                }
            }
        }
        if (plan != best.assignment) {
            VerifiedPlan verified = verify(plan);
            ++result_->verifying_runs;
            if (verified.rank < best.rank) {
                best = std::move(verified);
            }
        }
    }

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
                std::vector<planning::Outcome> found;
                for (std::size_t i = block; i < shares.size(); i += blocks) {
                    found.push_back(planner.search(shares[i], should_stop));
                }
                records.push_back(record_of(found));
            }
            return records;
        };
        std::vector<planning::Outcome> outcomes;
        const auto take = [&](int /*block*/, const Record& record) {
            std::ranges::move(outcomes_in(record), std::back_inserter(outcomes));
        };
        session_->work().run(
            {.kind = {"search outcomes", 1},
             .spread = Stage::Spread::on_host,
             .blocks = blocks,
             .open = [&](const Engine&) { return compute; },
             .take = take,
             .from_format_1 = [](int /*block*/, std::string_view bytes) { return format_1::search_outcomes(bytes); },
             .for_all = true});
        planner.adopt(std::move(outcomes));
        return !shares.empty();
    }

    void load(const Assignment& assignment) {
        if (assignment != loaded_) {
            RowEdits edits = hops_->edit_to(session_->scenario().network, assignment);
            session_->apply(edits);
            loaded_ = assignment;
        }
    }

    VerifiedPlan verify(const Assignment& assignment) {
        load(assignment);
        const Network& network = session_->network();
        VerifiedPlan plan{assignment, run_receivers(*session_, true), std::vector<Assessment>(network.row_count())};
        const NetworkSpec& spec = session_->scenario().network;
        plan.loads.resize(plan.margins.size());
        tbb::parallel_for(std::size_t{0}, plan.margins.size(), [&](std::size_t i) {
            const int row = network.rows_by_place()[i];
            plan.margins[row] = assess(session_->scenario(), network, row, plan.output.of(row));
            plan.loads[row] = network.has(Role::receiver, row)
                                  ? from_db(options_->target_margin_db - plan.margins[row].floor_db())
                                  : 0;
            if (const std::optional<RainRoom> room = options_->outage_percent
                                                         ? Availability(session_->loaded(), session_->network(), row)
                                                               .rain_room(*options_->outage_percent)
                                                         : std::nullopt) {
                plan.loads[row] =
                    max(plan.loads[row],
                        room->load(interference_in_a_fade(spec, network.receiver(row), plan.output.of(row))));
            }
        });
        const std::vector<int> used = hops_->channels_used(assignment);
        plan.rank = {
            std::ranges::count_if(
                spec.links, [&](const LinkSpec& link) { return hops_->is_in_vacated_range(spec, link.emission); }),
            std::ranges::count_if(plan.loads, [](double load) { return load > 1; }),
            options_->pack ? std::reduce(used.begin(), used.end()) : 0, score_of(*problem_, assignment, 0)};
        return plan;
    }

    /// Nothing if it is interrupted.
    std::optional<planning::Coupling> build_coupling() {
        const int count = session_->scenario().network.receiver_count();
        session_->observer().begin("Coupling on every channel", count);

        std::vector<planning::Incoming> by_row(count);
        int taken = 0;
        const auto run_stage = [&](const Arrangement& stations, const Couplings& couplings) {
            AnchorStage stage = coupling_stage(couplings, by_row, taken);
            stage.is_cancelled = [&] { return is_interrupted(); };
            run_by_block(session_->work(), stations, session_->network().rows_by_place(),
                         session_->engine_options().batch_bytes, stage);
        };
        with_couplings(session_->scenario().network, session_->network(), *problem_, model_, run_stage,
                       session_->engine_options().rules.exhaustive);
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
    static std::vector<int> correct(planning::PlanState& state, const VerifiedPlan& plan) {
        std::vector<int> missed;
        for (int row = 0; row < std::ssize(plan.margins); ++row) {
            const double load = plan.loads[row];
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

    void improve(planning::PlanState& state, VerifiedPlan& best) {
        constexpr int most_verifying_runs = 5;
        session_->observer().begin("Searching", 0);
        since_turn_ = {};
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
    std::optional<planning::Coupling> coupling_;
    std::optional<planning::PlanState> state_;
    std::vector<bool> failed_before_; ///< By row, as is the next.
    std::vector<double> margin_after_db_;
    SearchTurn turn_{};
    Stopwatch since_turn_;
};

} // namespace

FoundPlan search_plan(Session& session, const Hops& hops, const ReplanOptions& options, ReplanResult& result,
                      const std::function<void()>& with_plan) {
    PlanSearch search(session, hops, options, result);
    FoundPlan plan{search.run(), {}};
    with_plan();
    plan.work = search.order_work(plan.assignment);
    return plan;
}

double estimate_edges(const Session& session, const Hops& hops) {
    constexpr int lots = 32;
    const NetworkSpec& spec = session.scenario().network;
    const planning::ChannelModel model(spec, session.network(), hops.problem());
    const EngineOptions& options = session.engine_options();
    const std::vector<int>& rows = session.network().rows_by_place();
    const std::size_t stride = (rows.size() + lots - 1) / lots;
    std::vector<int> sample;
    for (std::size_t place = 0; place < rows.size(); ++place) {
        if (place % stride < lots) {
            sample.push_back(rows[place]);
        }
    }
    std::size_t edges = 0;
    const auto count_edges = [&](const Arrangement& stations, const Couplings& couplings) {
        const Runner runner = session.engine().open_pipeline(stations.view(), couplings, options.batch_bytes);
        edges = runner(stations.anchors(sample).view()).column<Edge>().items.size();
    };
    with_couplings(spec, session.network(), hops.problem(), model, count_edges, options.rules.exhaustive);
    return double(edges * rows.size()) / double(sample.size());
}

} // namespace rikaku
