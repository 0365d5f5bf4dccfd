#pragma once

#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/map_spec.hpp"

#include <vector>

namespace rikaku {

/// What a variant can change about a row. A protected station uses only its receiving side.
struct RowCase {
    int tx_pattern = 0;
    int rx_pattern = 0;
    int system = 0;
    double power_dbm = 0;

    bool operator==(const RowCase&) const = default;

    /// Gives a row this equipment. A stated level comes from the row's own transmitter, so it follows the power.
    void write_to(LinkSpec& link) const {
        if (link.wanted_dbm && link.has_both_ends()) {
            *link.wanted_dbm += power_dbm - link.power_dbm;
        }
        link.tx.pattern = tx_pattern;
        link.rx.pattern = rx_pattern;
        link.emission.system = system;
        link.power_dbm = power_dbm;
    }
};

/// A network under several sets of assumptions, of which the first is the network as it is. Its rows are the links,
/// the protected stations, and then one for each map's probe.
class Cases {
public:
    /// All cases start as the first.
    Cases(const NetworkSpec& spec, const std::vector<ProbeSpec>& probes, int count);

    int count() const { return static_cast<int>(time_percents_.size()); }
    int rows() const { return static_cast<int>(rows_.size()) / count(); }
    RowCase& at(int row, int c) { return rows_[std::size_t(row) * count() + c]; }
    const RowCase& at(int row, int c) const { return rows_[std::size_t(row) * count() + c]; }
    double& time_percent(int c) { return time_percents_[c]; }
    const std::vector<double>& time_percents() const { return time_percents_; }

private:
    std::vector<RowCase> rows_;
    std::vector<double> time_percents_;
};

/// For each row, patterns and a system that bound those of all its cases. New ones are numbered on from the network's.
struct Envelopes {
    /// The cases must outlive it.
    Envelopes(const NetworkSpec& spec, const Cases& cases);

    const Cases* varied;
    std::vector<RowCase> rows; ///< Their powers mean nothing.
    std::vector<std::vector<int>> patterns;
    MixedSystems systems;
};

} // namespace rikaku
