#pragma once

#include "rikaku/results/stored_result.hpp"

#include <array>

namespace rikaku {

/// Reads the group /sharing of a result.
class StoredSharing {
public:
    struct Curve {
        std::string name; ///< Empty for all deployments together.
        std::string group;
    };

    /// The result must outlive it.
    explicit StoredSharing(const StoredResult& result);

    /// That of all deployments, and then that of each alone if there are several.
    const std::vector<Curve>& curves() const { return curves_; }
    /// A dataset by row: the links, and then the protected stations. It must have `each` values for a row.
    std::vector<double> by_row(const Curve& curve, const std::string& dataset, std::size_t each = 1) const;
    /// Whether shares are of the in-band links. If there are none, they are of all receivers in scope.
    bool counts_links() const { return counts_links_; }
    /// Points of a change of all powers in dB, and the percentage that then fails.
    std::vector<std::array<double, 2>> failing_by_power(const Curve& curve) const;

private:
    const StoredResult* result_;
    std::size_t links_;
    std::size_t stations_;
    std::vector<Curve> curves_{{"", "/sharing"}};
    bool counts_links_;
    std::vector<std::size_t> counted_rows_;
};

} // namespace rikaku
