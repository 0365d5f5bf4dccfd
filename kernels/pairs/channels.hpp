#pragma once

#include "rikaku/kernels/base/span.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"

#include <vector>

namespace rikaku {

/// A channel is a frequency and a system. Channels are numbered by rising frequency, so those that can
/// reach a anchor's form one range, and the IRF of each such pair of channels is stored.
struct ChannelTable {
    struct Entry {
        Range neighbours;
        int base; ///< Adding a neighbour's number gives the index into the other tables.
    };

    /// The parts of a `PairRule` that few systems have.
    struct Special {
        float stricter_db = 0;
        float keep_away_km = 0;
    };

    /// The coupling of a pair that is judged by distance, for which no level is a bound.
    static constexpr float by_distance = 1e30F;

    Span<const Entry> entries;
    Span<const float> irf_db;
    /// The IRF less any tightening of the limit, as a power ratio; 0 if the offset is out of scope.
    Span<const float> coupling;
    Span<const Special> specials; ///< Empty if no system has any.

    RIKAKU_HOST_DEVICE PairRule rule_between(int anchor, int peer) const {
        const int at = entries[anchor].base + peer;
        const Special special = specials.empty() ? Special{} : specials[at];
        return {irf_db[at], special.stricter_db, special.keep_away_km};
    }

    RIKAKU_HOST_DEVICE float coupling_between(int anchor, int peer) const {
        const Entry& entry = entries[anchor];
        return peer >= entry.neighbours.first && peer < entry.neighbours.last ? coupling[entry.base + peer] : 0;
    }

    RIKAKU_HOST_DEVICE bool in_scope(int anchor, int peer) const { return coupling_between(anchor, peer) > 0; }
};

/// The greatest frequency offset at which two channels are in scope.
double offset_limit_mhz(const PairSettings& pairs, double wanted_width_mhz, double unwanted_width_mhz);

/// Systems that are numbered on from a network's own. Each is one of those in each case of a what-if study, and its
/// coupling is the greatest of any case.
using MixedSystems = std::vector<std::vector<int>>;

/// Owns a network's `ChannelTable` and its carriers.
class Channels {
public:
    Channels(const NetworkSpec& spec, const PairSettings& pairs, std::vector<Emission> emissions, Role anchors,
             const MixedSystems& mixed = {});

    /// A table for the screen alone, whose channels are these groups of channels, with the greatest coupling of their
    /// members. The carriers stay. Groups should be in rising order, so that neighbours are few.
    Channels merged(const std::vector<std::vector<int>>& groups) const;

    const std::vector<Emission>& emissions() const { return channels_; }
    bool holds(const Emission& emission) const;
    int channel_of(const Emission& emission) const;
    int carrier_of(const Emission& emission) const;
    Span<const Carrier> carriers() const { return span_of(carriers_); }
    ChannelTable table() const { return {span_of(entries_), span_of(irf_db_), span_of(coupling_), span_of(specials_)}; }

private:
    Channels() = default;

    void tabulate_irf(const std::vector<RadioSystem>& systems, const PairSettings& pairs, Role anchors,
                      const MixedSystems& mixed);
    void store(int at, const PairRule& rule);

    std::vector<Emission> channels_;
    std::vector<double> frequencies_mhz_;
    std::vector<Carrier> carriers_;
    std::vector<ChannelTable::Entry> entries_;
    std::vector<float> irf_db_;
    std::vector<float> coupling_;
    std::vector<ChannelTable::Special> specials_;
};

} // namespace rikaku
