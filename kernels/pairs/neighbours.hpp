#pragma once

#include "rikaku/kernels/pairs/stations.hpp"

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

/// Finds the transmitters near a receiver in place and frequency. Stations are sorted into cubes of
/// Earth-centred space, which has no seam at any longitude, and by channel within each cube.
struct NeighbourView {
    struct Cube {
        Vector3<double> centre_km;
        double reach_km; ///< No receiver farther from the centre has any of its transmitters in scope.
        Range transmitters;
    };

    Span<const Cube> cubes;
    Span<const int> near_cubes;
    Span<const Range> near_cubes_of_receiver;
    Span<const int> channel_of_transmitter;

    /// Calls `visit` with rising ranges of transmitters that hold all those in scope, and some more.
    template <class Visit>
    RIKAKU_HOST_DEVICE void for_each_range(int receiver, const Site& site, Range channels, const Visit& visit) const {
        const Range near = near_cubes_of_receiver[receiver];
        for (int k = near.first; k < near.last; ++k) {
            const Cube& cube = cubes[near_cubes[k]];
            const Vector3<double> gap = cube.centre_km - site.position_km;
            if (dot(gap, gap) > square(cube.reach_km)) {
                continue;
            }
            const int first =
                partition_point(cube.transmitters, [&](int i) { return channel_of_transmitter[i] < channels.first; });
            const int last = partition_point({first, cube.transmitters.last},
                                             [&](int i) { return channel_of_transmitter[i] < channels.last; });
            if (first < last) {
                visit(Range{first, last});
            }
        }
    }
};

/// Owns a `NeighbourView`.
class Neighbours {
public:
    Neighbours() = default;
    /// Sorts both kinds of station into the order that the view refers to. Receivers that follow one
    /// another then have much the same candidates, and read the same terrain.
    Neighbours(std::vector<Transmitter>& transmitters, std::vector<Receiver>& receivers, double max_distance_km);

    NeighbourView view() const {
        return {span_of(cubes_), span_of(near_cubes_), span_of(near_cubes_of_receiver_), span_of(channels_)};
    }

private:
    std::vector<NeighbourView::Cube> cubes_;
    std::vector<int> near_cubes_;
    std::vector<Range> near_cubes_of_receiver_;
    std::vector<int> channels_;
};

} // namespace rikaku
