#include "rikaku/host/studies/sharing/limits.hpp"

namespace rikaku {

SharingBase::SharingBase(const SharingResult& result) {
    const auto is_in_band_link = [&](const SharingVictim& victim) {
        return victim.overlap == BandOverlap::in_band && std::cmp_less(victim.row, result.links.link_count);
    };
    is_in_band_links = std::ranges::any_of(result.victims, is_in_band_link);
    for (const SharingVictim& victim : result.victims) {
        if (!is_in_band_links || is_in_band_link(victim)) {
            victims.push_back(&victim);
        }
    }
}

std::ptrdiff_t SharingBase::failing(std::size_t curve) const {
    return std::ranges::count_if(victims, [&](const SharingVictim* victim) { return victim->curves[curve].fails(); });
}

std::vector<SharingLimit> find_limits(const SharingResult& result, double percent) {
    const SharingBase base(result);
    const auto may_fail = std::size_t(double(base.victims.size()) * percent / 100 + 1e-9);
    // The limit is set by the first receiver that must not fail.
    const auto deciding = [&](const auto& value_of) {
        std::vector<double> values(base.victims.size());
        std::ranges::transform(base.victims, values.begin(), value_of);
        if (std::isnan(values.front())) {
            return values.front();
        }
        std::ranges::sort(values);
        return may_fail < values.size() ? values[may_fail] : infinity;
    };
    std::vector<SharingLimit> limits;
    for (std::size_t curve = 0; curve <= result.deployments.size(); ++curve) {
        // A change of all powers moves the whole curve by as much.
        limits.push_back({deciding([&](const SharingVictim* victim) {
                              const SharingCurve& own = victim->curves[curve];
                              return std::isinf(own.mean.db) ? infinity : own.margin.db;
                          }),
                          deciding([&](const SharingVictim* victim) { return victim->curves[curve].density_factor; })});
    }
    return limits;
}

} // namespace rikaku
