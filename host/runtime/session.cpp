#include "rikaku/host/runtime/session.hpp"

#include <tbb/task_arena.h>

#include <utility>

namespace rikaku {

Session::Session(LoadedScenario loaded, const std::vector<Emission>& spare_channels, Work& work, ResultFile* file,
                 const StudyOptions& options, RunResult result, Stopwatch watch)
    : loaded_(std::move(loaded)), network_(scenario().network, loaded_.environment(), spare_channels), work_(&work),
      file_(file), observer_(options.observer), engine_options_(engine_options_of(scenario(), options)),
      result_(std::move(result)), watch_(watch) {
    for (const Engine* each : work.backend().engines()) {
        terrain_on_devices_.push_back(each->keep_terrain(loaded_.terrain().view()));
    }
    result_.name = scenario().name;
    result_.version = version();
    result_.backend = work.backend().name;
    result_.hardware = engine().hardware();
    result_.threads = tbb::this_task_arena::max_concurrency();
    result_.rules = engine_options_.rules;
    if (scenario().network.criteria.empty() && network_.physics().propagation.facts.depends_on_time()) {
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

void Session::search_aside(std::function<std::vector<Finding>()> search) {
    searches_->run([&found = found_warnings_.emplace_back(), search = std::move(search)] { found = search(); });
}

void Session::finish_searches() {
    searches_->wait();
    for (const std::vector<Finding>& warnings : std::exchange(found_warnings_, {})) {
        observer_.report(warnings);
    }
}

void Session::set_links(std::vector<LinkSpec> links, const std::vector<Emission>& spare_channels) {
    loaded_.set_links(std::move(links));
    network_ = Network(scenario().network, loaded_.environment(), spare_channels);
}

} // namespace rikaku
