#include "rikaku/kernels/backends/cpu/evaluator.hpp"

#include "rikaku/kernels/backends/cpu/shortlist.hpp"

namespace rikaku::cpu {

void Evaluator::evaluate(const NetworkView& network, const std::vector<Job>& jobs, const Site& centre,
                         const hwy::Sorter& sort) {
    order_.resize(jobs.size());
    for (std::size_t job = 0; job < jobs.size(); ++job) {
        order_[job] = (std::uint64_t{bearing_order(centre, network.peer_station(jobs[job].peer).site)} << 32U) | job;
    }
    sort_keys(order_, sort);
    std::array<const Job*, batch_size> together{};
    for (std::size_t first = 0; first < order_.size(); first += batch_size) {
        const auto count = min<std::size_t>(batch_size, order_.size() - first);
        for (std::size_t i = 0; i < count; ++i) {
            together[i] = &jobs[static_cast<std::uint32_t>(order_[first + i])];
        }
        evaluate_together(network, std::span(together).first(count));
    }
}

void Evaluator::evaluate_together(const NetworkView& network, std::span<const Job* const> jobs) {
    const Physics& physics = network.physics;
    const std::span<PairPath> paths = std::span(paths_).first(jobs.size());
    for (std::size_t number = 0; number < passes_->size(); ++number) {
        const Pass& pass = (*passes_)[number];
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            const Tuning tuning = pass.tuning_for(network, jobs[i]->anchor, jobs[i]->peer);
            const StationPair stations = network.stations(jobs[i]->anchor, jobs[i]->peer);
            if (number == 0) {
                paths[i] = plan_path(physics, stations.tx, stations.rx, tuning);
            } else {
                tune(paths[i], physics, tuning);
            }
        }
        if (number == 0 || pass.needs_new_scan(physics.propagation.facts)) {
            cache_->scan(physics, paths, buffers_, shapes_.data());
        }
        find_losses(physics, pass.settings, paths, shapes_.data(), losses_.data());
        for (std::size_t i = 0; i < jobs.size(); ++i) {
            jobs[i]->passes[number] = evaluated_pair(physics, network.stations(jobs[i]->anchor, jobs[i]->peer),
                                                     paths[i], shapes_[i], losses_[i]);
        }
    }
}

} // namespace rikaku::cpu
