#pragma once

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

namespace rikaku::cpu {

/// Works out the losses of up to `batch_size` pairs together.
class LossBatch {
public:
    void clear() { pairs_ = count_ = 0; }

    void add(const Physics& physics, const Transmitter& tx, const PairPath& path, const PathShape<float>& shape) {
        const bool is_in_lanes = physics.propagation.model == Model::p452 && path.kind == PairKind::ordinary;
        lane_of_pair_[pairs_++] = is_in_lanes ? count_ : -1;
        if (is_in_lanes) {
            cases_[count_++] =
                loss_case(scanned_path(physics, path, shape), physics.carriers[tx.carrier], tx.station.polarization);
        }
    }

    void work_out(const p452::TimeShare& time) { p452_losses(time, cases_.data(), count_, losses_.data()); }

    /// Null for a pair whose loss is too simple to be worth it.
    const PathLoss<float>* loss_of(std::size_t pair) const {
        return lane_of_pair_[pair] < 0 ? nullptr : &losses_[lane_of_pair_[pair]];
    }

private:
    int pairs_ = 0;
    int count_ = 0;
    std::array<int, batch_size> lane_of_pair_{};
    std::array<LossCase<float>, batch_size> cases_{};
    std::array<PathLoss<float>, batch_size> losses_{};
};

} // namespace rikaku::cpu
