#pragma once

#include "rikaku/kernels/profile/horizons.hpp"
#include "rikaku/kernels/profile/zone_runs.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace rikaku {

/// A profile given point by point, at any spacing, in double precision: the reference for the float scans.
class ListedProfile {
public:
    struct Entry {
        double x_km = 0;
        double ground_m = 0;
        double clutter_m = 0;
        int kind = cell::inland;
    };

    /// Needs at least three entries, at rising distances from 0.
    explicit ListedProfile(std::vector<Entry> entries) : entries_(std::move(entries)) {}

    int intervals() const { return static_cast<int>(entries_.size()) - 1; }
    static double unit_km() { return 1; }
    static bool has_clutter() { return true; }
    double x(int index) const { return entries_[index].x_km; }
    double ground_m(int index) const { return entries_[index].ground_m; }

    int kind(int index) const { return entries_[index].kind; }

    int index_at(double x_km) const {
        return static_cast<int>(std::ranges::upper_bound(entries_, x_km, {}, &Entry::x_km) - entries_.begin()) - 1;
    }

    double top_m(int index) const {
        const bool bare = min(x(index), x(intervals()) - x(index)) < bare_end_km - 1e-9;
        return ground_m(index) + (bare ? 0 : entries_[index].clutter_m);
    }

    template <template <class> class Fold>
    Fold<double> fold(Range range, const Ray<double>& ray) const {
        Fold<double> result;
        for (int i = range.first; i < range.last; ++i) {
            const double rest = x(intervals()) - x(i);
            result.add({double(i), x(i), rest, 1 / x(i), 1 / rest, (x(i + 1) - x(i - 1)) / 2,
                        (x(i - 1) + x(i) + x(i + 1)) / 3, ground_m(i), top_m(i)},
                       ray);
        }
        return result;
    }

    PathZones<double> zones() const {
        ZoneRuns<double> runs;
        int kinds = 0;
        for (int i = 0; i <= intervals(); ++i) {
            kinds |= entries_[i].kind;
            if (i == 0 || ((entries_[i].kind ^ entries_[i - 1].kind) & cell::zone_bits) != 0) {
                runs.enter(entries_[i].kind, i == 0 ? 0 : (x(i - 1) + x(i)) / 2);
            }
        }
        return runs.finish(x(intervals()), 1, kinds);
    }

private:
    std::vector<Entry> entries_;
};

} // namespace rikaku
