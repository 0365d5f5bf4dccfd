#pragma once

#include "rikaku/kernels/engine/variant_sums.hpp"
#include "rikaku/kernels/pairs/cases.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// Owns a `CaseTable`, for a fused pass over all cases. Each entry comes from `Network::equip`.
class CaseTables {
public:
    /// `spec` has the patterns and systems of every case. A scope's probe has `probe_row` among the cases. The first
    /// three must outlive the tables.
    CaseTables(const NetworkSpec& spec, const Network& network, const Envelopes& envelopes, const Scope& scope,
               int probe_row = 0);

    /// It shows each station as the envelope of its cases. The tables must outlive it, and must not move.
    StationSource source() const;
    /// It gives the sums alone.
    VariantSums accumulator(const SkipRules& rules) const;
    /// A receiving anchor's limits in a case. `place` is as in `CaseTable`.
    const Limits& limits_of(int place, int c) const { return receivers_[std::size_t(place) * count() + c].limits; }

private:
    int count() const { return envelopes_->varied->count(); }
    void find_times();
    void find_channels();
    /// Fills in the cases of one of a row's stations, at its place in the table.
    void tabulate(Role role, int row, const LinkSpec& link, RowStations stations, std::size_t place);
    void enclose(Transmitter& tx, int row, double frequency_mhz, std::size_t place) const;
    void enclose(Receiver& rx, int row, double frequency_mhz, std::size_t place) const;
    int place_of_probe(const Emission& channel) const;

    const NetworkSpec* spec_;
    const Network* network_;
    const Envelopes* envelopes_;
    Scope scope_;
    int probe_row_;
    std::shared_ptr<const Channels> channels_;
    std::vector<TimeShare> times_; ///< The different time percentages.
    std::vector<int> time_of_case_;
    std::vector<TxCase> transmitters_;
    std::vector<RxCase> receivers_;
};

} // namespace rikaku
