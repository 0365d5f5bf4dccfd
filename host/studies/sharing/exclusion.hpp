#pragma once

#include "rikaku/host/studies/sharing/known_stations.hpp"
#include "rikaku/host/studies/sharing/sample_pool.hpp"

namespace rikaku {

/// The search for the least radius around a failing victim that must be free of devices.
///
/// The curve's own samples give a first radius. Most of them lie inside it, so the ground from somewhat inside that
/// radius outwards is then sampled anew, in narrower bands.
class ExclusionSearch {
public:
    /// `pools` are by deployment, with `SharingModel::all_bands`. The model and the victim must outlive it.
    ExclusionSearch(const SharingModel& model, const Victim& victim, const std::vector<SamplePool>& pools,
                    const std::vector<KnownStation>& stations);

    bool is_finished() const { return is_finished_; }
    double radius_km() const { return radius_km_; }
    std::int64_t paths() const { return paths_; }

    /// Adds what it needs next. Once those have run, call `go_on`.
    void ask(std::vector<std::pair<SampleRequest, SamplePool*>>& requests);
    void go_on(const std::vector<KnownStation>& stations);

private:
    void find_radius(const std::vector<SamplePool>& pools, const std::vector<KnownStation>& stations);

    const SharingModel* model_;
    const Victim* victim_;
    Bands bands_;
    std::vector<SamplePool> pools_;
    int round_ = 0;
    double radius_km_ = 0;
    std::int64_t paths_ = 0;
    bool is_finished_ = false;
};

} // namespace rikaku
