#pragma once

#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// The stations of a result, by row.
struct StoredStations {
    std::vector<std::string> ids;
    std::vector<LatLon> transmitters;
    std::vector<LatLon> receivers; ///< The links', and then the protected stations.

    explicit StoredStations(const StoredResult& result) : ids(result.receiver_ids()) {
        const auto append = [&](std::vector<LatLon>& places, const std::string& prefix) {
            const std::vector<double> lats = result.numbers(prefix + "lat");
            const std::vector<double> lons = result.numbers(prefix + "lon");
            for (std::size_t i = 0; i < min(lats.size(), lons.size()); ++i) {
                places.push_back({lats[i], lons[i]});
            }
        };
        append(transmitters, "/links/tx_");
        append(receivers, "/links/rx_");
        const bool links_agree = receivers.size() == transmitters.size();
        append(receivers, "/protected/");
        if (!links_agree || receivers.size() != ids.size()) {
            result.refuse("its stations' ids and positions differ in number; the file is damaged");
        }
    }
};

} // namespace rikaku
