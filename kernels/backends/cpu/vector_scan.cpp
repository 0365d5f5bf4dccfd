#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/pairs/shared_scan.hpp"
#include "rikaku/kernels/profile/even_spacing.hpp"
#include "rikaku/kernels/profile/zone_runs.hpp"

#include <bit>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_scan.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// Merges the lanes of a fold, by halves.
template <template <class> class Fold>
Fold<float> merge_lanes(Fold<Floats> lanes) {
    constexpr std::size_t field_count = sizeof(Fold<float>) / sizeof(float);
    using Fields = std::array<Floats, field_count>;
    for (int distance = lane_count / 2; distance > 0; distance /= 2) {
        auto fields = __builtin_bit_cast(Fields, lanes);
        HWY_UNROLL(16)
        for (Floats& field : fields) {
            field = swap_lanes(field, distance);
        }
        lanes.merge(__builtin_bit_cast(Fold<Floats>, fields));
    }
    const auto fields = __builtin_bit_cast(Fields, lanes);
    std::array<float, field_count> merged{};
    HWY_UNROLL(16)
    for (std::size_t i = 0; i < field_count; ++i) {
        merged[i] = first_lane(fields[i]);
    }
    return std::bit_cast<Fold<float>>(merged);
}

/// All points of a track. Lanes beyond its end repeat the last point.
struct EveryPoint {
    int count;

    Floats index_of(const Floats& number) const { return min(number, Floats(float(count - 1))); }
};

/// Hands `take` the samples of a track at those points, a vector at a time.
/// Finding cells and reading them are separate loops, so that many cache misses are under way at once.
template <class Points, class Take>
void sample_track(const GridFrame frame, const TileView tiles, const Track track, const Points points,
                  cpu::ScanBuffers& buffers, const Take& take) {
    const int last = points.count - 1;
    int* const cells = buffers.cells.data();
    float* const east = buffers.east.data();
    float* const south = buffers.south.data();

    const Floats share_per_step = 1 / float(track.intervals);
    Floats at = counting_from(0);
    // Most vectors lie wholly in the tile in which the one before ended. These lead from the track's origin into that.
    Ints to_tile_column(1 << 30);
    Ints to_tile_row;
    Ints block;
    for (int index = 0; index <= last; index += lane_count, at = at + float(lane_count)) {
        const Floats share = points.index_of(at) * share_per_step;
        Floats way_east;
        Floats way_south;
        const Ints columns = split_fraction(track.column.offset_at(share), way_east);
        const Ints rows = split_fraction(track.row.offset_at(share), way_south);
        store(way_east, east + index);
        store(way_south, south + index);
        const Ints column = columns + to_tile_column;
        const Ints row = rows + to_tile_row;
        if (HWY_LIKELY(has_none_of(column | row, -tile_size))) {
            store(block + column + row + (row << tile_shift), cells + index);
            continue;
        }
        const GridPoint<Floats>& point = point_in_cell(frame, columns + Ints(track.column.origin), way_east,
                                                       rows + Ints(track.row.origin), way_south);
        store(cell_index(tiles, point), cells + index);
        const int tile_column = clamp(last_lane(columns) + track.column.origin, 0, frame.columns - 1) >> tile_shift;
        const int tile_row = clamp(last_lane(rows) + track.row.origin, 0, frame.rows - 1) >> tile_shift;
        to_tile_column = Ints(track.column.origin - tile_column * tile_size);
        to_tile_row = Ints(track.row.origin - tile_row * tile_size);
        block = Ints(tiles.block_of_tile[tile_row * (frame.columns >> tile_shift) + tile_column]);
    }
    for (int index = 0; index <= last; index += lane_count) {
        const auto& [north_west, north_east, south_west, south_east] =
            load_squares(tiles.cells.data, cells + index, block_stride);
        take(index, interpolate<Floats>({north_west, north_east, south_west, south_east}, load(east + index),
                                        load(south + index)));
    }
}

/// A profile that is sampled once into buffers, which stay in the first-level cache for the folds.
class BufferedProfile : public EvenSpacing {
public:
    BufferedProfile(const TerrainView& terrain, const PairPath& path, cpu::ScanBuffers& buffers)
        : EvenSpacing(path.track.intervals, path.ends.distance_km), has_clutter_(terrain.has_clutter()),
          ground_m_(buffers.ground_m.data()), top_m_(has_clutter_ ? buffers.top_m.data() : ground_m_),
          kinds_(buffers.kinds.data()), per_x_(buffers.rising_reciprocals.data()),
          per_rest_(&buffers.falling_reciprocals[buffers.capacity - intervals()]) {
        float* const ground_m = buffers.ground_m.data();
        int* const kinds = buffers.kinds.data();
        sample_track(terrain.frame, terrain.ground, path.track, EveryPoint{intervals() + 1}, buffers,
                     [=](int index, const GridSample<Floats>& ground) {
                         store(ground.height_m, ground_m + index);
                         store(ground.kind, kinds + index);
                     });
        if (has_clutter_) {
            sample_track(terrain.frame, terrain.clutter, path.track, EveryPoint{intervals() + 1}, buffers,
                         [&](int index, const GridSample<Floats>& clutter) {
                             store(load(ground_m + index) + counted_clutter_m(counting_from(index), clutter.height_m),
                                   &buffers.top_m[index]);
                         });
        }
    }

    bool has_clutter() const { return has_clutter_; }
    float top_m(int index) const { return top_m_[index]; }

    template <template <class> class Fold>
    HWY_FLATTEN Fold<float> fold(Range range, const Ray<float>& line) const {
        const Ray<Floats> ray{line.start_m, line.rise_m, line.median_bulge, line.beta_bulge};
        Fold<Floats> lanes;
        int index = range.first;
        Floats at = counting_from(index);
        for (; index + lane_count < range.last; index += lane_count, at = at + x(lane_count)) {
            lanes.add(point_at(index, at), ray);
        }
        ProfilePoint<Floats> tail = point_at(index, at);
        const Mask inside = first_lanes(range.last - index);
        tail.weight = select(inside, Floats(1), Floats(0));
        tail.ground_m = select(inside, tail.ground_m, Floats(nowhere_m));
        tail.top_m = select(inside, tail.top_m, Floats(nowhere_m));
        lanes.add(tail, ray);
        return merge_lanes(lanes);
    }

    HWY_FLATTEN PathZones<float> zones() const {
        constexpr int word = 64;
        ZoneRuns<float> runs;
        Ints all_kinds(0);
        for (int first = 0; first <= intervals(); first += word) {
            const int count = min(word, intervals() + 1 - first);
            std::uint64_t sea = 0;
            std::uint64_t inland = 0;
            for (int bit = 0; bit < count; bit += lane_count) {
                const Ints kinds = load(kinds_ + first + bit);
                sea |= lanes_with(kinds, cell::sea) << bit;
                inland |= lanes_with(kinds, cell::inland) << bit;
                all_kinds = all_kinds | kinds;
            }
            runs.add_points(first, count, sea, inland);
        }
        int kinds = 0;
        for (const int bit : {cell::sea, cell::inland, cell::uncovered, cell::filled}) {
            kinds |= lanes_with(all_kinds, bit) != 0 ? bit : 0;
        }
        return runs.finish(x(intervals()), unit_km(), kinds);
    }

private:
    ProfilePoint<Floats> point_at(int index, const Floats& at) const {
        return {at, at, x(intervals()) - at,     load(per_x_ + index), load(per_rest_ + index),
                1,  at, load(ground_m_ + index), load(top_m_ + index)};
    }

    bool has_clutter_;
    const float* ground_m_;
    const float* top_m_;
    const int* kinds_;
    const float* per_x_;
    const float* per_rest_;
};

/// What a `SharedProfile` needs of the vectors.
class VectorFanReader {
public:
    VectorFanReader(const TerrainView& terrain, const Track& track, cpu::ScanBuffers& buffers)
        : terrain_(&terrain), track_(&track), buffers_(&buffers) {}

    bool has_clutter() const { return terrain_->has_clutter(); }

    void read(const OwnPoints& own, const EvenSpacing& spacing) {
        own_ = own;
        float* const ground_m = buffers_->ground_m.data();
        sample_track(terrain_->frame, terrain_->ground, *track_, own, *buffers_,
                     [=](int number, const GridSample<Floats>& ground) { store(ground.height_m, ground_m + number); });
        if (has_clutter()) {
            sample_track(terrain_->frame, terrain_->clutter, *track_, own, *buffers_,
                         [&](int number, const GridSample<Floats>& clutter) {
                             store(spacing.counted_clutter_m(own.index_of(counting_from(number)), clutter.height_m),
                                   &buffers_->top_m[number]);
                         });
        }
    }

    template <template <class> class Fold>
    Fold<float> fold_own(Range range, const Ray<float>& line) const {
        const Ray<Floats> ray{line.start_m, line.rise_m, line.median_bulge, line.beta_bulge};
        Fold<Floats> lanes;
        for (int number = 0; number < own_.count; number += lane_count) {
            lanes.add(point_if_in(range, track_->intervals, own_.index_of(counting_from(number)),
                                  load(&buffers_->ground_m[number]),
                                  has_clutter() ? load(&buffers_->top_m[number]) : Floats()),
                      ray);
        }
        return merge_lanes(lanes);
    }

    template <template <class> class Fold>
    Fold<float> fold_peaks(const RayPeaks& peaks, Range range, const Ray<float>& line) const {
        const Ray<Floats> ray{line.start_m, line.rise_m, line.median_bulge, line.beta_bulge};
        const auto count = static_cast<int>(peaks.places.size);
        Fold<Floats> lanes;
        for (int number = 0; number < count; number += lane_count) {
            const Floats height_m = select(first_lanes(min(lane_count, count - number)),
                                           load(peaks.heights_m.data + number), Floats(nowhere_m));
            lanes.add(point_if_in(range, peaks.intervals, peaks.index_at(load(peaks.places.data + number)), height_m),
                      ray);
        }
        return merge_lanes(lanes);
    }

private:
    const TerrainView* terrain_;
    const Track* track_;
    cpu::ScanBuffers* buffers_;
    OwnPoints own_;
};

template <class M>
HWY_FLATTEN HWY_NOINLINE bool scan_shared(const Physics& physics, const PairPath& path, cpu::ScanBuffers& buffers,
                                          AnyShape<float>& shape) {
    VectorFanReader reader(physics.environment.terrain, path.track, buffers);
    return scan_with_fan<M>(reader, physics.fan, path, physics.propagation.settings, shape);
}

template <class M>
HWY_FLATTEN HWY_NOINLINE void scan_by(const Physics& physics, const PairPath& path, cpu::ScanBuffers& buffers,
                                      AnyShape<float>& shape) {
    const BufferedProfile profile(physics.environment.terrain, path, buffers);
    shape = scan_with<M>(profile, path.scanned_ends(), path.wavelength_m, physics.propagation.settings);
}

void scan_path(const Physics& physics, const PairPath& path, cpu::ScanBuffers& buffers, AnyShape<float>& shape) {
    with_model(physics.propagation.model, [&]<class M>(M) {
        if constexpr (M::shares_profiles) {
            if (physics.fan.rays > 0 && scan_shared<M>(physics, path, buffers, shape)) {
                return;
            }
        }
        scan_by<M>(physics, path, buffers, shape);
    });
}

HWY_FLATTEN void sample_path(const TerrainView& terrain, const PairPath& path, cpu::ScanBuffers& buffers) {
    [[maybe_unused]] const BufferedProfile profile(terrain, path, buffers);
}

HWY_FLATTEN int look_along(const TerrainView& terrain, const PairPath& path, cpu::ScanBuffers& buffers) {
    const BufferedProfile profile(terrain, path, buffers);
    const ClutterFold<float> seen = profile.fold<ClutterFold>({1, profile.intervals()}, direct_ray(profile, path.ends));
    return (seen.median.tx > 0 ? flag::obstructed_wanted_path : 0) |
           ((profile.zones().kinds & cell::gap_bits) != 0 ? flag::terrain_gap : 0);
}

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(scan_path);
HWY_EXPORT(sample_path);
HWY_EXPORT(look_along);

void cpu::ScanBuffers::reserve(int intervals) {
    if (intervals <= capacity) {
        return;
    }
    constexpr int overhang = 32;
    capacity = 2 * intervals;
    const std::size_t size = capacity + overhang;
    for (Aligned<float>* buffer : {&east, &south, &ground_m, &top_m, &rising_reciprocals, &falling_reciprocals}) {
        buffer->assign(size, 1);
    }
    cells.resize(size);
    kinds.resize(size);
    for (int i = 1; i <= capacity; ++i) {
        rising_reciprocals[i] = falling_reciprocals[capacity - i] = 1 / float(i);
    }
}

void cpu::sample(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers) {
    buffers.reserve(path.track.intervals);
    HWY_DYNAMIC_DISPATCH(sample_path)(terrain, path, buffers);
}

int cpu::sight_flags(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers) {
    buffers.reserve(path.track.intervals);
    return HWY_DYNAMIC_DISPATCH(look_along)(terrain, path, buffers);
}

AnyShape<float> cpu::scan(const Physics& physics, const PairPath& path, ScanBuffers& buffers) {
    if (!path.needs_scan()) {
        return {open_shape(path.ends)};
    }
    buffers.reserve(path.track.intervals);
    AnyShape<float> shape{};
    HWY_DYNAMIC_DISPATCH(scan_path)(physics, path, buffers, shape);
    return shape;
}

} // namespace rikaku
#endif
