#pragma once

#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/scenarios/scenario.hpp"

#include <tbb/parallel_sort.h>

namespace rikaku {

/// How a row uses the spectrum at its two sites.
struct SiteUse {
    double frequency_mhz = 0;
    double width_mhz = 0;
    /// Its frequency less that of the way back: positive if it is sent high, and 0 if that is not known.
    double duplex_mhz = 0;

    bool overlaps(const SiteUse& other) const {
        return abs(frequency_mhz - other.frequency_mhz) < (width_mhz + other.width_mhz) / 2;
    }
    /// Two frequencies of one half are nearer than the duplex spacing, and those of two bands are not.
    bool clashes_with(const SiteUse& other) const {
        return overlaps(other) ||
               (duplex_mhz * other.duplex_mhz > 0 &&
                abs(frequency_mhz - other.frequency_mhz) < min(abs(duplex_mhz), abs(other.duplex_mhz)));
    }
};

/// By row.
std::vector<SiteUse> site_uses(const Scenario& scenario);

/// Finds the stations of one role that stand at a site, by their distance along the Earth's axis.
class SiteIndex {
public:
    SiteIndex(const Network& network, Role role) : site_km_(network.physics().same_site_km) {
        for (int row = 0; row < network.row_count(); ++row) {
            if (network.has(role, row)) {
                const Station& station =
                    role == Role::receiver ? network.receiver(row).station : network.transmitter(row).station;
                stations_.push_back({station.site.position_km, station.channel, row});
            }
        }
        tbb::parallel_sort(stations_, [](const Located& a, const Located& b) { return z_of(a) < z_of(b); });
    }

    std::vector<int> rows_at(const Site& site) const {
        std::vector<int> rows;
        for (auto at = std::ranges::lower_bound(stations_, site.position_km.z - site_km_, {}, z_of);
             at != stations_.end() && z_of(*at) <= site.position_km.z + site_km_; ++at) {
            const Vector3<double> gap = at->position_km - site.position_km;
            if (dot(gap, gap) < square(site_km_)) {
                rows.push_back(at->row);
            }
        }
        std::ranges::sort(rows);
        return rows;
    }

private:
    static double z_of(const Located& station) { return station.position_km.z; }

    double site_km_;
    std::vector<Located> stations_;
};

} // namespace rikaku
