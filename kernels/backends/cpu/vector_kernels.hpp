#pragma once

// The screen, the scan and the loss in vector lanes, for the best instruction set that the processor has.

#include "rikaku/kernels/engine/accumulator.hpp"

#include <tbb/cache_aligned_allocator.h>

#include <cstdint>
#include <span>
#include <vector>

namespace rikaku::cpu {

template <class T>
using Aligned = std::vector<T, tbb::cache_aligned_allocator<T>>;

/// So many pairs go through the stages together. It is the widest vector's lanes.
inline constexpr int batch_size = 16;

/// Candidates in no order; one that was taken has a bound of 0. The arrays have `spare` places beyond `count`.
struct CandidatePool {
    static constexpr int spare = 64;

    std::vector<float> bounds_mw;
    std::vector<int> peers;
    int count = 0;

    void make_room(int more) {
        if (const std::size_t room = count + more + 2 * batch_size + spare; room > peers.size()) {
            bounds_mw.resize(2 * room);
            peers.resize(2 * room);
        }
    }
};

/// A number that rises with the bearing from one site to another.
inline std::uint32_t bearing_order(const Site& from, const Site& to) {
    const double east = (to.place.lon_deg - from.place.lon_deg) * from.cos_lat;
    const double north = to.place.lat_deg - from.place.lat_deg;
    const double lean = north / (abs(east) + abs(north) + 1e-12);
    return static_cast<std::uint32_t>((east >= 0 ? 1 - lean : 3 + lean) * 1e9);
}

/// One thread's buffers, which grow as needed.
struct ScanBuffers {
    /// Makes room for a profile, and for a vector that overhangs its end.
    void reserve(int intervals);

    int capacity = 0;
    Aligned<int> cells;
    Aligned<float> east;
    Aligned<float> south;
    Aligned<float> ground_m;
    Aligned<float> top_m;
    Aligned<int> kinds;
    Aligned<float> rising_reciprocals;  ///< 1 / i at i.
    Aligned<float> falling_reciprocals; ///< 1 / i at capacity - i.
};

/// Fills the pool with an anchor's peers and their rough bounds, and gives the number of those in scope.
int screen(const NetworkView& network, int anchor, const AnchorOutline& own, CandidatePool& pool);
/// Moves the candidates with at least that bound to the end of `taken`, and gives the bounds of the others.
Unranked take_strongest(CandidatePool& pool, float least_mw, CandidatePool& taken);
/// Gives the candidates from `first` on the bound of that tier. They must have the bound of the tier before.
void tighten(const NetworkView& network, const ScreenStation& own, Tier tier, CandidatePool& pool, int first);

AnyShape<float> scan(const Physics& physics, const PairPath& path, ScanBuffers& buffers);

/// Only fills the buffers with the profile. The benchmark holds the scan against this.
void sample(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers);

/// Whether the ground or its clutter obstructs the direct ray, and whether that crosses a gap, as `flag` bits.
int sight_flags(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers);

/// The losses of up to `batch_size` paths. No path's loss depends on the others.
void find_losses(const Physics& physics, const ModelSettings& settings, std::span<const PairPath> paths,
                 const AnyShape<float>* shapes, PathLoss<float>* losses);

const char* instruction_set();

} // namespace rikaku::cpu
