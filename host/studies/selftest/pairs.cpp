#include "rikaku/host/studies/selftest/selftest.hpp"

#include "rikaku/kernels/pairs/reference.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {
namespace {

std::optional<double> reference_level_dbm(const NetworkSpec& spec, const Network& network, int victim, int interferer) {
    const Emission& wanted = spec.emission_of(victim);
    const Emission& unwanted = spec.emission_of(interferer);
    const double offset_mhz = abs(wanted.frequency_mhz - unwanted.frequency_mhz);
    if (!network.has(Role::receiver, victim) || !network.has(Role::transmitter, interferer) ||
        offset_mhz > offset_limit_mhz(spec.pairs, spec.systems[wanted.system].channel_mhz,
                                      spec.systems[unwanted.system].channel_mhz)) {
        return std::nullopt;
    }
    const Transmitter& tx = network.transmitter(interferer);
    const Receiver& rx = network.receiver(victim);
    const ScannedPath<double> path = reference_path(network.physics(), tx, rx);
    if (!is_summed(path.kind)) {
        return std::nullopt;
    }
    return pair_budget(network.physics(), tx, rx, path,
                       pair_rule(spec.systems, wanted.system, unwanted.system, offset_mhz))
        .interference_dbm;
}

} // namespace

ReferenceRun::ReferenceRun(const NetworkSpec& spec, const Network& network)
    : spec_(&spec), network_(&network), levels_dbm_(network.row_count()) {
    tbb::parallel_for(0, static_cast<int>(levels_dbm_.size()), [&](int victim) {
        for (int interferer = 0; interferer < static_cast<int>(spec.links.size()); ++interferer) {
            if (const std::optional<double> level_dbm = reference_level_dbm(spec, network, victim, interferer)) {
                levels_dbm_[victim].emplace_back(interferer, *level_dbm);
            }
        }
    });
}

Comparison ReferenceRun::compare(const Engine& engine) const {
    // With no cap, every pair is listed. The small batches make a device take several.
    const EngineOutput all = engine.run(network_->view(), {{true, 0, infinity, Aim::sum_and_list, true}});
    const EngineOutput rough = engine.run(network_->view(), {{true, 0, infinity}});
    const EngineOutput skipping =
        engine.run(network_->view(), {{false, spec_->pairs.tolerance_db, spec_->pairs.margin_cap_db}, 1 << 18});
    Comparison comparison;
    for (const auto& levels : levels_dbm_) {
        comparison.pairs += levels.size();
    }
    std::size_t matched = 0;
    std::vector<double> listed_mw(levels_dbm_.size());
    for (const PairRecord& pair : all.pairs) {
        if (!is_summed(pair.kind)) {
            continue;
        }
        const auto& levels = levels_dbm_[pair.victim];
        const auto found = std::ranges::lower_bound(levels, pair.interferer, {}, &std::pair<int, double>::first);
        if (found == levels.end() || found->first != pair.interferer) {
            ++comparison.scope_mismatches;
            continue;
        }
        ++matched;
        listed_mw[pair.victim] += from_db(pair.level_db);
        const double error_db = abs(pair.budget.interference_dbm - found->second);
        comparison.within_tolerance += error_db <= Comparison::tolerance_db ? 1 : 0;
        comparison.worst_error_db = max(comparison.worst_error_db, error_db);
        const double weight_db = max(pair.level_db, pair.single_db) - pair.budget.interference_dbm;
        comparison.above_bound +=
            max<double>(pair.budget.interference_dbm, found->second) + weight_db <= to_db(pair.bound_mw) ? 0 : 1;
    }
    comparison.scope_mismatches += comparison.pairs - matched;
    comparison.above_bound += std::ranges::count_if(rough.pairs, [](const PairRecord& pair) {
        return is_summed(pair.kind) && !(max(pair.level_db, pair.single_db) <= to_db(pair.bound_mw));
    });
    for (std::size_t i = 0; i < all.sums.size(); ++i) {
        const InterferenceSum& part = skipping.sums[i];
        const double whole_mw = all.sums[i].sum_mw;
        const bool between =
            part.sum_mw <= whole_mw * (1 + 1e-12) && whole_mw <= (part.sum_mw + part.skipped_mw) * (1 + 1e-12);
        const bool adds_up =
            abs(listed_mw[network_->view().receivers[i].station.row] - whole_mw) <= 1e-9 * whole_mw + 1e-250;
        comparison.sum_errors += between && adds_up && part.in_scope() == all.sums[i].evaluated ? 0 : 1;
    }
    return comparison;
}

} // namespace rikaku
