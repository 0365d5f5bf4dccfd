#pragma once

#include "rikaku/kernels/pairs/stations.hpp"

#include <array>
#include <functional>
#include <vector>

namespace rikaku {

/// The first index of `range` at which `is_before` turns false.
template <class Predicate>
RIKAKU_HOST_DEVICE int partition_point(Range range, const Predicate& is_before) {
    while (range.size() > 0) {
        const int middle = range.first + range.size() / 2;
        range = is_before(middle) ? Range{middle + 1, range.last} : Range{range.first, middle};
    }
    return range.first;
}

/// A position in whole metres. Tests on it are exact, so every kernel that repeats one gets the same answer.
RIKAKU_HOST_DEVICE inline Vector3<int> whole_metres(const Vector3<double>& position_km) {
    return convert<int>(position_km * 1000.0);
}

/// For each anchor, the cubes that may hold stations in scope.
struct NearCubesView {
    Span<const int> cubes;
    Span<const Range> of_anchor;
};

/// Finds the stations near a anchor in place and frequency. They are sorted into cubes of Earth-centred space,
/// which has no seam at any longitude, and by channel within each cube.
struct NeighbourView {
    struct Cube {
        Vector3<int> centre_m;
        int reach_m; ///< No anchor farther from the centre has any of its stations in scope.
        Range stations;
    };

    Span<const Cube> cubes;
    Span<const int> channel_of_station;
    /// For each cube and channel, the first station on or above it. It is empty if it would be too large.
    Span<const int> channel_starts;
    int starts_per_cube = 0;
    Range loose{}; ///< Stations that edits have put behind those of the cubes, in no order.

    RIKAKU_HOST_DEVICE int first_from(int cube, int channel) const {
        return channel_starts.empty()
                   ? partition_point(cubes[cube].stations, [&](int i) { return channel_of_station[i] < channel; })
                   : channel_starts[cube * starts_per_cube + min(channel, starts_per_cube - 1)];
    }

    /// Calls `visit` with rising ranges of stations that hold all those in scope, and some more.
    template <class Visit>
    RIKAKU_HOST_DEVICE void for_each_range(const NearCubesView& near, int anchor, const Vector3<int>& position_m,
                                           Range channels, const Visit& visit) const {
        for (int k = near.of_anchor[anchor].first; k < near.of_anchor[anchor].last; ++k) {
            const Cube& cube = cubes[near.cubes[k]];
            const Vector3<std::int64_t> gap_m = convert<std::int64_t>(cube.centre_m - position_m);
            if (dot(gap_m, gap_m) > square(std::int64_t{cube.reach_m})) {
                continue;
            }
            const int first = first_from(near.cubes[k], channels.first);
            const int last = first_from(near.cubes[k], channels.last);
            if (first < last) {
                visit(Range{first, last});
            }
        }
        for (int at = loose.first; at < loose.last; ++at) {
            if (channel_of_station[at] >= channels.first && channel_of_station[at] < channels.last) {
                visit(Range{at, at + 1});
            }
        }
    }
};

struct NearCubes {
    std::vector<int> cubes;
    std::vector<Range> of_anchor;

    NearCubesView view() const { return {span_of(cubes), span_of(of_anchor)}; }
};

using CubeKey = std::array<int, 3>;

/// All that the order of stations depends on.
struct Located {
    Vector3<double> position_km;
    int channel;
    int row;
};

/// Owns a `NeighbourView`.
class Neighbours {
public:
    Neighbours() = default;
    /// Sorts the stations into the order that the view refers to.
    Neighbours(std::vector<Located>& stations, double max_distance_km);

    /// Afterwards, anchors that follow one another have much the same candidates, and read the same terrain.
    static void sort_anchors(std::vector<Located>& anchors, double max_distance_km);

    NearCubes near(int anchors, const std::function<Vector3<double>(int)>& position_km) const;

    Range loose() const {
        return {cubes_.empty() ? 0 : cubes_.back().stations.last, static_cast<int>(channels_.size())};
    }
    /// `at` is one of the loose stations, or the next place behind them. No anchor finds the channel -1.
    void set_loose(int at, int channel) {
        channels_.resize(max<std::size_t>(channels_.size(), at + 1));
        channels_[at] = channel;
    }

    NeighbourView view() const {
        return {span_of(cubes_), span_of(channels_), span_of(channel_starts_), starts_per_cube_, loose()};
    }

private:
    double side_km_ = 1;
    std::vector<CubeKey> occupied_;
    std::vector<NeighbourView::Cube> cubes_;
    std::vector<int> channels_;
    std::vector<int> channel_starts_;
    int starts_per_cube_ = 0;
};

} // namespace rikaku
