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
    template <class T>
    SiteIndex(Span<const T> stations, double site_km) : site_km_(site_km) {
        for (const T& item : stations) {
            if (!item.station.is_absent) {
                stations_.emplace_back(item.station.site.position_km.z, &item.station);
            }
        }
        tbb::parallel_sort(stations_);
    }

    std::vector<int> rows_at(const Site& site) const {
        std::vector<int> rows;
        for (auto at = std::ranges::lower_bound(stations_, site.position_km.z - site_km_, {}, &Entry::first);
             at != stations_.end() && at->first <= site.position_km.z + site_km_; ++at) {
            const Vector3<double> gap = at->second->site.position_km - site.position_km;
            if (dot(gap, gap) < square(site_km_)) {
                rows.push_back(at->second->row);
            }
        }
        std::ranges::sort(rows);
        return rows;
    }

private:
    using Entry = std::pair<double, const Station*>;

    double site_km_;
    std::vector<Entry> stations_;
};

} // namespace rikaku
