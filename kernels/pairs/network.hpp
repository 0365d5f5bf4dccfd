#pragma once

#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"
#include "rikaku/kernels/pairs/screen_tables.hpp"

#include <vector>

namespace rikaku {

/// A receiver without interference.
struct WantedSignal {
    double level_dbm = 0; ///< NaN for a receiver that has no transmitter and states none.
    double distance_km = 0;
    double elevation_deg = 0; ///< Of the path at the transmitter.
    LatLon middle;
    bool is_direct = false;    ///< The level is computed along the direct ray.
    double diffraction_db = 0; ///< What the level is charged for the ground.
};

struct PlacedLink {
    Transmitter tx;
    Receiver rx;
    WantedSignal wanted;
};

/// Each row's channel, and the spare ones.
std::vector<Emission> emissions_of(const NetworkSpec& spec, std::vector<Emission> spare);

/// Owns the flat arrays of a `NetworkView`. The environment's arrays must outlive it.
class Network {
public:
    /// Stations can later be tuned to any of the `spare` channels.
    Network(const NetworkSpec& spec, const Environment& environment, const std::vector<Emission>& spare = {});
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

    const Channels& channels() const { return channels_; }
    /// For receivers that are to be the anchors in place of the network's own.
    NearCubes near(const std::vector<Receiver>& anchors) const { return neighbours_.near(anchors); }

    /// A link as it would be on another of the network's channels, or with other figures.
    PlacedLink placed(const NetworkSpec& spec, const LinkSpec& link, int row) const;

private:
    void flatten_patterns(const NetworkSpec& spec);
    Station place(const StationSpec& spec, const Emission& emission, int row) const;
    WantedSignal aim_both_ends(const NetworkSpec& spec, const LinkSpec& link, int carrier, Station& tx,
                               Station& rx) const;
    void add_protected(const NetworkSpec& spec, int index);

    Channels channels_;
    std::vector<PatternTable::Entry> pattern_entries_;
    std::vector<PatternPiece> pattern_pieces_;
    std::vector<TimeCriterion> criteria_;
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
