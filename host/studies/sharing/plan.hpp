#pragma once

// What a sharing study knows before it reads the terrain: its victims, their channels and limits, and the densities.

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/results/sharing_result.hpp"
#include "rikaku/terrain/densities.hpp"

namespace rikaku {

/// What one deployment's channels are to a victim's.
struct ChannelCoupling {
    std::vector<double> irf_db; ///< By channel. It is infinite for one that is out of scope.
    int worst = -1;             ///< The channel with the least IRF, on whose frequency paths are computed. -1 for none.
    /// The gain of each power and channel in scope, against the greatest power on the worst channel.
    std::vector<Choice> steps_db;
    double on_channel = 0; ///< The chance of a channel within 10 dB of the worst.
    bool overlaps = false;

    bool is_in_scope() const { return worst >= 0; }
};

/// The sum may exceed the level for this share of the time.
struct TimeLimit {
    double level_db; ///< Over the victim's reference level.
    double share;
};

struct Victim {
    int row = 0;
    double noise_dbm = 0;
    double reference_dbm = 0; ///< The noise, unless the victim's limit is far from that.
    std::vector<TimeLimit> limits;
    std::vector<const ChannelCoupling*> couplings; ///< By deployment.

    BandOverlap overlap() const;
    double rarest_share() const { return std::ranges::min(limits, {}, &TimeLimit::share).share; }
    /// The strictest limit at each of those shares of the time, or NaN.
    std::vector<float> limits_over_noise_db(const std::vector<double>& percents) const;
};

class SharingPlan {
public:
    /// Throws InputError if a deployment could harm no one, since that is most likely a mistake.
    SharingPlan(const CheckedScenario& checked, const Observer& observer);

    const std::vector<Victim>& victims() const { return victims_; }
    /// Null if the row is out of scope.
    const Victim* victim_in(int row) const;
    const std::vector<double>& percents() const { return percents_; }
    /// They make the terrain cover the ground between each victim and the devices.
    const std::vector<StudyArea::End>& ends() const { return ends_; }
    /// Those of all deployments.
    const std::vector<Emission>& channels() const { return channels_; }
    /// The box around a victim and all devices.
    Bounds box_with_devices(LatLon victim) const;
    const Densities& densities() const { return *densities_; }
    const DensityGrid& grid(std::size_t deployment) const { return grids_[deployment]; }
    /// Those of a deployment's known stations that are within its bounds and the reach of a victim.
    const std::vector<LatLon>& stations(std::size_t deployment) const { return stations_[deployment]; }

private:
    void find_victims(const Scenario& scenario, Faults& faults);
    void check_channels(const Scenario& scenario, std::size_t deployment, Faults& faults) const;
    std::vector<Site> sites_exposed_to(const Scenario& scenario, std::size_t deployment, double centre_lon_deg) const;
    void read_density(const CheckedScenario& checked, std::size_t deployment, const std::vector<Site>& exposed,
                      Faults& faults);
    std::vector<StudyArea::End> ends_around_victims(const Scenario& scenario, bool only_to_devices) const;
    void choose_stations(const CheckedScenario& checked, std::size_t deployment, const std::vector<Site>& exposed,
                         Faults& faults);

    std::map<std::pair<double, int>, std::vector<ChannelCoupling>>
        couplings_; ///< By the victim's frequency and system.
    std::vector<Victim> victims_;
    std::vector<double> percents_{50, 20, 10, 1, 0.1, 0.01, 0.001, 0.0001};
    std::vector<StudyArea::End> ends_;
    std::vector<Emission> channels_;
    std::unique_ptr<Densities> densities_;
    std::vector<DensityGrid> grids_;
    std::vector<Bounds> device_boxes_;
    std::vector<std::vector<LatLon>> stations_;
};

/// Whether two sites may be within that distance of each other. It is quick, and errs only towards yes.
inline bool may_be_within(const Site& a, const Site& b, double km) {
    const Vector3<double> chord = a.position_km - b.position_km;
    return dot(chord, chord) <= square(km + 1e-6);
}

} // namespace rikaku
