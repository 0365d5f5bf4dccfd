#pragma once

#include "rikaku/kernels/base/span.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"

#include <vector>

namespace rikaku {

/// A channel is a frequency and a system. Channels are numbered by rising frequency, so those that can
/// reach a subject's form one range, and the IRF of each such pair of channels is stored.
struct ChannelTable {
    struct Entry {
        Range neighbours;
        int base; ///< Adding a neighbour's number gives the index into the two tables.
    };

    Span<const Entry> entries;
    Span<const float> irf_db;
    Span<const float> coupling; ///< The IRF as a power ratio; 0 if the offset is out of scope.

    RIKAKU_HOST_DEVICE float irf_between_db(int subject, int other) const {
        return irf_db[entries[subject].base + other];
    }
};

/// The greatest frequency offset at which two channels are in scope.
double offset_limit_mhz(const PairSettings& pairs, double wanted_width_mhz, double unwanted_width_mhz);

/// Owns a network's `ChannelTable` and its carriers.
class Channels {
public:
    Channels(const NetworkSpec& spec, const PairSettings& pairs, std::vector<Emission> emissions, Role subjects);

    int channel_of(const Emission& emission) const;
    int carrier_of(const Emission& emission) const;
    Span<const Carrier> carriers() const { return span_of(carriers_); }
    ChannelTable table() const { return {span_of(entries_), span_of(irf_db_), span_of(coupling_)}; }

private:
    void tabulate_irf(const std::vector<RadioSystem>& systems, const PairSettings& pairs, Role subjects);

    std::vector<Emission> channels_;
    std::vector<double> frequencies_mhz_;
    std::vector<Carrier> carriers_;
    std::vector<ChannelTable::Entry> entries_;
    std::vector<float> irf_db_;
    std::vector<float> coupling_;
};

} // namespace rikaku
