#pragma once

#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"
#include "rikaku/kernels/pairs/screen_tables.hpp"

#include <vector>

namespace rikaku {

/// A receiver without interference.
struct WantedSignal {
    double level_dbm = 0; ///< NaN for a protected station that states none.
    int flags = 0;
};

/// Owns the flat arrays of a `NetworkView`. The environment's arrays must outlive it.
class Network {
public:
    Network(const NetworkSpec& spec, const Environment& environment);
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;
    Network(Network&&) = default;
    Network& operator=(Network&&) = default;
    ~Network() = default;

    NetworkView view() const;
    const Physics& physics() const { return physics_; }

    // By row number.
    const Transmitter& transmitter(int row) const { return transmitters_[transmitter_of_row_[row]]; }
    const Receiver& receiver(int row) const { return receivers_[receiver_of_row_[row]]; }
    const WantedSignal& wanted(int row) const { return wanted_[row]; }

private:
    void flatten_patterns(const NetworkSpec& spec);
    Station place(const StationSpec& spec, const Emission& emission, int row) const;
    void add_link(const NetworkSpec& spec, int row);
    void add_protected(const NetworkSpec& spec, int index);

    Channels channels_;
    std::vector<PatternTable::Entry> pattern_entries_;
    std::vector<PatternPiece> pattern_pieces_;
    Physics physics_;
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    std::vector<WantedSignal> wanted_;
    std::vector<int> transmitter_of_row_;
    std::vector<int> receiver_of_row_;
    Neighbours neighbours_;
    NearCubes near_;
    ScreenTables screen_;
};

} // namespace rikaku
