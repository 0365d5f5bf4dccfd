#pragma once

#include "rikaku/kernels/pairs/shared_scan.hpp"

namespace rikaku::device {

/// What a `SharedProfile` needs of a warp. It reads the path's own points straight from the grid.
template <class Team>
class WarpFanReader {
public:
    RIKAKU_HOST_DEVICE WarpFanReader(const Team& team, const TerrainView& terrain, const Track& track)
        : team_(team), terrain_(terrain), track_(track) {}

    RIKAKU_HOST_DEVICE bool has_clutter() const { return terrain_.has_clutter(); }
    RIKAKU_HOST_DEVICE void read(const OwnPoints& own, const EvenSpacing& spacing) {
        own_ = own;
        spacing_ = spacing;
    }

    template <template <class> class Fold>
    RIKAKU_HOST_DEVICE Fold<float> fold_own(Range range, const Ray<float>& ray) const {
        return fold<Fold>(own_.count, ray, [&](int number) {
            const float index = own_.index_of(float(number));
            const GridPoint<float> place = locate(terrain_.frame, track_, index * (1 / float(track_.intervals)));
            return point_if_in(
                range, track_.intervals, index, sample(terrain_.ground, place).height_m,
                has_clutter() ? spacing_.counted_clutter_m(index, sample(terrain_.clutter, place).height_m) : 0.0F);
        });
    }

    template <template <class> class Fold>
    RIKAKU_HOST_DEVICE Fold<float> fold_peaks(const RayPeaks& peaks, Range range, const Ray<float>& ray) const {
        return fold<Fold>(static_cast<int>(peaks.places.size), ray, [&](int number) {
            return point_if_in(range, peaks.intervals, peaks.index_at(peaks.places[number]), peaks.heights_m[number]);
        });
    }

private:
    template <template <class> class Fold, class PointAt>
    RIKAKU_HOST_DEVICE Fold<float> fold(int count, const Ray<float>& ray, const PointAt& point_at) const {
        return team_.merge([&](int lane) {
            Fold<float> part;
            for (int number = lane; number < count; number += Team::size) {
                part.add(point_at(number), ray);
            }
            return part;
        });
    }

    Team team_;
    const TerrainView& terrain_;
    const Track& track_;
    OwnPoints own_;
    EvenSpacing spacing_{1, 1};
};

/// A warp scans each path with the help of the fan. `Scan` then takes the paths for which that was not enough.
template <class M>
struct ScanWithFan {
    TerrainView terrain;
    FanView fan;
    ModelSettings settings;
    Span<PairPath> plans;
    Span<AnyShape<float>> shapes;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int index) const {
        WarpFanReader<Team> reader(team, terrain, plans[index].track);
        AnyShape<float> shape{};
        if (scan_with_fan<M>(reader, fan, plans[index], settings, shape)) {
            team.once([&] {
                shapes[index] = shape;
                plans[index].is_known = true;
            });
        }
    }
};

} // namespace rikaku::device
