#pragma once

// The screen, the scan and P.452's loss in vector lanes, for the best instruction set that the processor has.

#include "rikaku/kernels/backends/engine.hpp"

#include <tbb/cache_aligned_allocator.h>

#include <cstdint>
#include <vector>

namespace rikaku::cpu {

template <class T>
using Aligned = std::vector<T, tbb::cache_aligned_allocator<T>>;

/// So many pairs go through the stages together. It is the widest vector's lanes.
inline constexpr int batch_size = 16;

/// Candidates in no order; one that was taken has a bound of 0. The arrays have room for a vector beyond `count`.
struct CandidatePool {
    std::vector<float> bounds_mw;
    std::vector<int> others;
    int count = 0;
    // Of the bounds that `take_strongest` left:
    float greatest_mw = 0;
    double sum_mw = 0;
};

/// All that P.452's loss reads of a pair. The carrier's vertical admittance is that of the pair's polarisation.
template <class Real>
struct LossCase {
    PathEnds<Real> ends;
    PathShape<Real> shape;
    BasicCarrier<Real> carrier;
};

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

/// Fills the pool with a anchor's candidates and their bounds, and gives their number.
int screen(const NetworkView& network, int anchor, CandidatePool& pool);

/// Moves the candidates with at least that bound to the end of `taken`.
void take_strongest(CandidatePool& pool, float least_mw, std::vector<Candidate>& taken);

PathShape<float> scan(const Physics& physics, const PairPath& path, ScanBuffers& buffers);

/// Only fills the buffers with the profile. The benchmark holds the scan against this.
void sample(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers);

/// Whether the ground or its clutter obstructs the direct ray, and whether that crosses a gap, as `flag` bits.
int sight_flags(const TerrainView& terrain, const PairPath& path, ScanBuffers& buffers);

LossCase<float> loss_case(const ScannedPath<float>& path, const Carrier& carrier, Polarization polarization);
/// No case's loss depends on the others.
void p452_losses(const p452::TimeShare& time, const LossCase<float>* cases, int count, PathLoss<float>* losses);

const char* instruction_set();

} // namespace rikaku::cpu
