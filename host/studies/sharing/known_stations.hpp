#pragma once

// The known stations around one victim. Every path of theirs is computed, so they have no sampling error.

#include "rikaku/host/studies/sharing/model.hpp"

namespace rikaku {

struct StationPaths {
    /// One station at one height.
    struct Path {
        int deployment;
        int station;
        float share; ///< Of the height.
        float level_db;
        int spread;
        float distance_km;
    };

    std::vector<Path> paths; ///< Those of one station follow each other.
    int over_gaps = 0;
    bool has_co_sited = false;
};

/// For each of the victims.
std::vector<StationPaths> find_station_paths(const SharingModel& model, const Engine& engine,
                                             std::span<const Victim* const> victims);

struct KnownStation {
    std::size_t deployment;
    LatLon place;
    double distance_km;
    StationPower power;
};

std::vector<KnownStation> known_stations(const SharingModel& model, const Victim& victim, const StationPaths& paths);

/// The powers of those stations for which `counts` holds.
template <class Predicate>
std::vector<const StationPower*> powers_of(const std::vector<KnownStation>& stations, const Predicate& counts) {
    std::vector<const StationPower*> powers;
    for (const KnownStation& station : stations) {
        if (counts(station)) {
            powers.push_back(&station.power);
        }
    }
    return powers;
}

} // namespace rikaku
