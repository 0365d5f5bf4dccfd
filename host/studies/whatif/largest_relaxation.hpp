#pragma once

#include "rikaku/host/studies/whatif/plan.hpp"
#include "rikaku/host/studies/whatif/routes.hpp"
#include "rikaku/host/studies/whatif/varied_pairs.hpp"

namespace rikaku {

/// The inverse question, for one relaxing variant. Each receiver tells at what relaxation it may begin to fail.
class RelaxationSearch {
public:
    RelaxationSearch(const PlannedVariant& variant, const std::vector<double>& edges_deg, std::size_t links);

    /// Threads may add different receivers at once.
    void add(const VariedAnchor& receiver);

    /// Writes or reads what `add` found for a row.
    template <class Archive>
    void carry(Archive& archive, std::size_t row) {
        for (std::size_t i = 0; row < selects_rx_.size() && i < ranges_.size(); ++i) {
            archive(first_failing_[row * ranges_.size() + i]);
        }
    }

    std::vector<LargestRelaxation> finish(const Routes& routes, const std::vector<bool>& fails_already,
                                          double limit_percent) const;

private:
    int first_failing_step(const VariedAnchor& receiver, const Relaxation& range) const;

    std::vector<Relaxation> ranges_;
    int steps_; ///< Of a hundredth of a decibel, in the variant's own relaxation.
    std::vector<bool> selects_tx_;
    std::vector<bool> selects_rx_;
    std::vector<int> first_failing_; ///< By row, and then by range. Beyond `steps_` if it never fails.
};

} // namespace rikaku
