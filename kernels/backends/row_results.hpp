#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/pairs/arrangement.hpp"

namespace rikaku {

/// What a pipeline has found for some rows. A row that lacks a station of the anchors' role has empty lists.
struct RowResults {
    std::span<const int> rows;
    std::span<const int> before; ///< As in `AnchorList`.
    const PipelineResults* results;
    int first_anchor = 0; ///< The one with which the results begin.

    /// Of the k-th of the rows.
    template <class T>
    std::span<const T> of(std::size_t k) const {
        return results->of<T>({before[k] - first_anchor, before[k + 1] - first_anchor});
    }
    template <class T>
    std::span<const T> all() const {
        return results->of<T>({before.front() - first_anchor, before.back() - first_anchor});
    }

    /// The first so many items of each row's list, or as many defaults.
    template <class T>
    std::vector<T> first(std::size_t count) const {
        std::vector<T> items(rows.size() * count);
        for (std::size_t k = 0; k < rows.size(); ++k) {
            const std::span<const T> own = of<T>(k);
            std::copy_n(own.begin(), min(count, own.size()), items.begin() + std::ptrdiff_t(k * count));
        }
        return items;
    }
};

/// The results of `PlainSum` for some rows.
struct RowSums {
    int criteria = 1;
    std::vector<InterferenceSum> sums; ///< By row, and then by criterion.
    std::vector<PairRecord> pairs;     ///< Those of one anchor follow each other.

    std::span<const InterferenceSum> of(std::size_t k) const { return std::span(sums).subspan(k * criteria, criteria); }

    /// Takes the sums of some rows to their places among all.
    void put(std::span<const int> rows, std::span<const InterferenceSum> theirs) {
        for (std::size_t k = 0; k < rows.size(); ++k) {
            std::ranges::copy(theirs.subspan(k * criteria, criteria),
                              sums.begin() + std::ptrdiff_t{rows[k]} * criteria);
        }
    }
};

/// The sums are in the order of `rows`. The runner must be that of a `PlainSum` over the arrangement.
inline RowSums sums_of(const Runner& runner, const Arrangement& stations, std::span<const int> rows) {
    const AnchorList anchors = stations.anchors(rows);
    PipelineResults results = runner(anchors.view());
    const int criteria = stations.source().physics.criterion_count();
    return {criteria, RowResults{rows, anchors.before, &results}.first<InterferenceSum>(criteria),
            std::move(results.column<PairRecord>().items)};
}

inline Runner open_sums(const Engine& engine, const Arrangement& stations, const EngineOptions& options) {
    return engine.open_pipeline(stations.view(), PlainSum{options.rules, stations.source().physics.criterion_count()},
                                options.batch_bytes);
}

} // namespace rikaku
