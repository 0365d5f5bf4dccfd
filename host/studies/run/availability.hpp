#pragma once

// How often rain and multipath take a link out.

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/kernels/models/common/p530_multipath.hpp"
#include "rikaku/kernels/models/common/rain.hpp"

namespace rikaku {

/// The usual aim, where a system states none: of the year for rain, and of the worst month for multipath.
inline constexpr double usual_outage_percent = 0.01;

/// What a receiver gets from others while its own signal fades. Power control has then raised that signal to the full.
struct FadeInterference {
    double same_route_mw = 0;
    double other_routes_mw = 0;
    double skipped_mw = 0;
};

/// From a receiver's sum under each criterion. Other routes are as under the criterion with the greatest time
/// percentage. The receiver's own route fades with it, so its transmitters raise their power too.
FadeInterference interference_in_a_fade(const NetworkSpec& spec, const Receiver& rx,
                                        std::span<const InterferenceSum> sums);

/// The interference with which a link's outage in rain stays within some share of the year.
struct RainRoom {
    double most_mw; ///< For the same route's interference, and that of the others times their weight.
    double weight_of_others;

    double load(const FadeInterference& interference) const {
        return (interference.same_route_mw +
                weight_of_others * (interference.other_routes_mw + interference.skipped_mw)) /
               most_mw;
    }
};

/// One receiver's fading.
class Availability {
public:
    /// `link` is the row as it is placed, and `emission` its channel.
    Availability(const LoadedScenario& study, const Physics& physics, const RowStations& link,
                 const Emission& emission);
    /// A row as the network has it.
    Availability(const LoadedScenario& study, const Network& network, int row);

    RainResult rain(const FadeInterference& interference) const;
    MultipathResult multipath(const FadeInterference& interference) const {
        return multipath_at(threshold_, interference, 0);
    }
    /// One entry for each modulation that the system lists.
    std::vector<ModulationResult> modulations(const FadeInterference& interference) const;

    /// The least change of power with which neither rain nor multipath takes more than that share of the time. It is
    /// infinite if no power does, and NaN if neither outage is known.
    double least_power_change_db(const FadeInterference& interference, double outage_percent) const;
    /// Nothing if the outage is not known, or is over that share even without interference.
    std::optional<RainRoom> rain_room(double outage_percent) const;

private:
    RainResult rain_at(const std::optional<Threshold>& threshold, const FadeInterference& interference,
                       double change_db) const;
    MultipathResult multipath_at(const std::optional<Threshold>& threshold, const FadeInterference& interference,
                                 double change_db) const;

    const Scenario* scenario_;
    int row_;
    bool receives_;
    const RadioSystem* system_;
    double wanted_dbm_;
    std::optional<double> noise_dbm_;
    std::optional<Threshold> threshold_;
    std::optional<double> rate_mm_h_;
    std::optional<RainFade> rain_;
    std::optional<MultipathFade> multipath_;
};

} // namespace rikaku
