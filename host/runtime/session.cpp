#include "rikaku/host/runtime/session.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <tbb/task_arena.h>

#include <utility>

namespace rikaku {

Session::Session(LoadedScenario loaded, std::vector<Emission> spare_channels, Work& work, ResultFile* file,
                 const StudyOptions& options, RunResult result, Stopwatch watch)
    : loaded_(std::move(loaded)), spare_channels_(std::move(spare_channels)), work_(&work), file_(file),
      observer_(options.observer), engine_options_(engine_options_of(scenario(), options)), result_(std::move(result)),
      watch_(watch) {
    rebuild();
    for (const Engine* each : work.backend().engines()) {
        terrain_on_devices_.push_back(each->keep_terrain(loaded_.terrain().view()));
    }
    result_.name = scenario().name;
    result_.version = version();
    result_.backend = work.backend().name;
    result_.hardware = engine().hardware();
    result_.threads = tbb::this_task_arena::max_concurrency();
    result_.rules = engine_options_.rules;
    if (scenario().network.criteria.empty() && network().physics().propagation.facts.depends_on_time()) {
        result_.basis.time_percent = scenario().network.propagation.time_percent;
    }
    for (std::size_t number = 0; number < scenario().criterion_labels.size(); ++number) {
        result_.basis.criteria.push_back(
            {scenario().criterion_labels[number], scenario().network.criteria[number], {}});
    }
    result_.basis.model = scenario().network.propagation.model;
    result_.basis.default_climate = scenario().default_climate;
    result_.basis.charges_diffraction = scenario().network.charges_diffraction;
    finish_stage("prepare");
}

void Session::AfterTasks::operator()(tbb::task_group* group) const {
    const std::unique_ptr<tbb::task_group> owned(group);
    try {
        owned->wait();
    } catch (...) { // NOLINT(bugprone-empty-catch): the error that ends the study is the one to report.
    }
}

void Session::search_aside(std::function<std::vector<Finding>()> search) {
    searches_->run([&found = found_warnings_.emplace_back(), search = std::move(search)] { found = search(); });
}

void Session::finish_searches() {
    searches_->wait();
    for (const std::vector<Finding>& warnings : std::exchange(found_warnings_, {})) {
        observer_.report(warnings);
        for (const Finding& one : warnings) {
            named_rows_[one.rule].insert(one.rows.begin(), one.rows.end());
        }
    }
}

bool Session::names_more_rows(const Finding& finding) const {
    const auto named = named_rows_.find(finding.rule);
    return std::ranges::any_of(
        finding.rows, [&](const std::string& id) { return named == named_rows_.end() || !named->second.contains(id); });
}

void Session::rebuild() {
    victims_.reset();
    network_.reset();
    network_ = std::make_unique<Network>(scenario().network, loaded_.environment(), spare_channels_);
}

void Session::rebuild_or_undo(RowEdits& edits) {
    try {
        rebuild();
    } catch (const InputError&) {
        exchange(loaded_.scenario(), edits);
        rebuild();
        throw;
    }
}

Scenario& Session::editable_scenario() {
    finish_work_aside();
    finish_searches();
    return loaded_.scenario();
}

std::vector<int> Session::apply(RowEdits& edits) {
    loaded_.work_out_masts(edits);
    std::vector<int> rows = exchange(editable_scenario(), edits);
    rebuild_or_undo(edits);
    return rows;
}

std::vector<int> Session::patch(RowEdits& edits) {
    loaded_.work_out_masts(edits);
    std::vector<int> rows = exchange(editable_scenario(), edits);
    if (edits.settings || !network_->update(scenario().network, rows)) {
        rebuild_or_undo(edits);
    } else if (victims_) {
        victims_->update(rows, network_->row_count(), network_->physics().patterns);
    }
    return rows;
}

void Session::with_edit(RowEdits& edits, const std::function<void()>& work) {
    loaded_.work_out_masts(edits);
    const auto flip = [&] { exchange(loaded_.scenario(), edits); };
    with_change(flip, flip, work);
}

void Session::with_change(const std::function<void()>& change, const std::function<void()>& undo,
                          const std::function<void()>& work) {
    editable_scenario();
    change();
    std::unique_ptr<Network> own = std::move(network_);
    std::unique_ptr<Arrangement> own_victims = std::move(victims_);
    std::exception_ptr failure;
    // Tasks that the work has started read the network, so they must end first, whatever happens.
    for (const std::function<void()>& step :
         std::initializer_list<std::function<void()>>{[&] {
                                                          rebuild();
                                                          work();
                                                      },
                                                      [&] { finish_work_aside(); }, [&] { finish_searches(); }}) {
        try {
            step();
        } catch (...) {
            failure = failure ? failure : std::current_exception();
        }
    }
    undo();
    victims_ = std::move(own_victims);
    network_ = std::move(own);
    if (failure) {
        std::rethrow_exception(failure);
    }
}

const Arrangement& Session::faced_by(Role anchors) {
    if (anchors == Role::transmitter && !victims_) {
        victims_ = std::make_unique<Arrangement>(
            network().source(scenario().network, network().whole(scenario().network, anchors)));
    }
    return anchors == Role::transmitter ? *victims_ : network().arrangement();
}

RowSums Session::ask(Role anchors, std::span<const int> rows, const SkipRules& rules, bool on_host) {
    const bool has_devices = work_->backend().has_devices();
    if (on_host && has_devices && !host_.engine) {
        host_ = open_backend("cpu");
    }
    const Arrangement& stations = faced_by(anchors);
    const Runner runner =
        open_sums(on_host && has_devices ? *host_.engine : engine(), stations, {rules, engine_options_.batch_bytes});
    last_runner_ = on_host || !has_devices ? runner : last_runner_;
    RowSums found = sums_of(runner, stations, rows);
    for (std::size_t k = 0; k < rows.size(); ++k) {
        check_finite(found.of(k).front().sum_mw + found.of(k).front().skipped_mw, scenario().receiver_id(rows[k]));
        result_.stats.pairs_evaluated += found.of(k).front().evaluated;
    }
    return found;
}

} // namespace rikaku
