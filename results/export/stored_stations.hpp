#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// The stations of a result, by row. An end that a row lacks is put 1 km along the other end's aim, so that the row is
/// drawn as a short line.
struct StoredStations {
    std::vector<std::string> ids;
    std::vector<LatLon> transmitters;
    std::vector<LatLon> receivers; ///< The links', and then the protected stations.
    std::vector<bool> receives;    ///< False for a row without a receiver.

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
        for (const LatLon place : receivers) {
            receives.push_back(!std::isnan(place.lat_deg));
        }
        fill_absent(result, "/links/rx_azimuth_deg", receivers, transmitters);
        fill_absent(result, "/links/tx_azimuth_deg", transmitters, receivers);
    }

private:
    static void fill_absent(const StoredResult& result, const std::string& aims, const std::vector<LatLon>& own,
                            std::vector<LatLon>& far) {
        constexpr double deg_per_km = 1 / 111.2;
        const std::vector<double> azimuths_deg = result.has(aims) ? result.numbers(aims) : std::vector<double>();
        for (std::size_t row = 0; row < min(azimuths_deg.size(), min(own.size(), far.size())); ++row) {
            if (std::isnan(far[row].lat_deg)) {
                const Bearing aim = bearing_of(azimuths_deg[row]);
                const auto [lat_deg, lon_deg] = own[row];
                far[row] = {lat_deg + deg_per_km * aim.north,
                            lon_deg + deg_per_km * aim.east / std::cos(lat_deg * radians_per_degree)};
            }
        }
    }
};

} // namespace rikaku
