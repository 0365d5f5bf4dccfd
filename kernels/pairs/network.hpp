#pragma once

#include "rikaku/kernels/pairs/arrangement.hpp"
#include "rikaku/kernels/pairs/map_spec.hpp"

#include <mutex>

namespace rikaku {

/// A receiver without interference.
struct WantedSignal {
    double level_dbm = 0; ///< NaN for a receiver that has no transmitter and states none.
    double distance_km = 0;
    double elevation_deg = 0; ///< Of the path at the transmitter.
    LatLon middle;
    bool is_direct = false;    ///< The level is computed along the direct ray.
    double diffraction_db = 0; ///< What the level is charged for the ground.
    double loss_db = 0;        ///< Of the direct ray, in free space and gas.
    /// Where the direct ray lies for an antenna that has an aim of its own.
    Aspect<double> at_tx{};
    Aspect<double> at_rx{};
};

/// What one row puts into a network. Of a station that it lacks, only the row number is set.
struct RowStations {
    bool sends = false;
    bool receives = false;
    Transmitter tx{};
    Receiver rx{};
    WantedSignal wanted;
};

/// Which of a network's rows some anchors face, and within what limits.
struct Scope {
    Role anchors;
    Range rows;
    Physics physics;
    PairSettings pairs;
    const ProbeSpec* probe = nullptr;  ///< Null if the anchors are the network's own stations.
    std::shared_ptr<const RayFan> fan; ///< It owns the arrays of the fan in `physics`.
};

/// The stations of a `NetworkSpec`, by row. The environment's arrays must outlive it.
class Network {
public:
    /// Stations can later be tuned to any of the `spare` channels.
    Network(const NetworkSpec& spec, const Environment& environment, const std::vector<Emission>& spare = {});
    Network(const Network&) = delete;
    Network(Network&&) = delete;
    Network& operator=(const Network&) = delete;
    Network& operator=(Network&&) = delete;
    ~Network() = default;

    /// The only way from a row to its stations, its wanted level and its limits. The row need not be the network's.
    RowStations stations_of(const NetworkSpec& spec, const LinkSpec& link, int row) const;
    /// The last part of that: all that follows from the row's patterns, system, power and stated level. It can be
    /// repeated with others of these, as long as the row keeps its places and its frequency.
    void equip(const NetworkSpec& spec, const LinkSpec& link, RowStations& stations) const;

    int row_count() const { return static_cast<int>(ends_.size()); }
    bool has(Role role, int row) const { return ends_[row][int(role)]; }
    const Transmitter& transmitter(int row) const { return transmitters_[row]; }
    const Receiver& receiver(int row) const { return receivers_[row]; }
    const WantedSignal& wanted(int row) const { return wanted_[row]; }
    RowStations stations(int row) const {
        return {has(Role::transmitter, row), has(Role::receiver, row), transmitters_[row], receivers_[row],
                wanted_[row]};
    }

    const Physics& physics() const { return physics_; }
    const Channels& channels() const { return *channels_; }
    /// Its transmitters, as its receivers face them.
    const Arrangement& arrangement() const { return *arrangement_; }

    /// All rows that anchors of that role can face.
    Scope whole(const NetworkSpec& spec, Role anchors) const;
    /// Its stations within a scope, with their numbers in other `channels` yet to be set.
    StationSource source(const NetworkSpec& spec, const Scope& scope, std::shared_ptr<const Channels> channels) const;
    /// The same on the scope's own channels. `spec` must outlive the source.
    StationSource source(const NetworkSpec& spec, const Scope& scope) const;

    /// Makes some rows' stations again after an edit. It does nothing, and gives false, if one is on a channel that the
    /// network lacks.
    bool update(const NetworkSpec& spec, std::span<const int> rows);

    // These two do not follow an update.

    /// All rows, in an order in which neighbours read the same terrain. Checkpoints rely on this order.
    const std::vector<int>& rows_by_place() const { return rows_by_place_; }
    /// With all its receivers as the anchors, in that order.
    NetworkView view() const;

private:
    void flatten_patterns(const NetworkSpec& spec);
    void make_rows(const NetworkSpec& spec, std::span<const int> rows);
    WantedSignal aim_both_ends(const LinkSpec& link, Transmitter& sender, Station& rx) const;
    void order_rows(const NetworkSpec& spec);

    std::shared_ptr<const Channels> channels_;
    std::vector<PatternTable::Entry> pattern_entries_;
    std::vector<PatternPiece> pattern_pieces_;
    std::vector<TimeCriterion> criteria_;
    Physics physics_;
    std::vector<std::array<bool, 2>> ends_; ///< By row, and then by role.
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    std::vector<WantedSignal> wanted_;
    std::vector<int> rows_by_place_;
    std::unique_ptr<Arrangement> arrangement_;
    mutable std::once_flag has_anchors_;
    mutable AnchorList anchors_;
};

/// Puts a station on a channel of a table.
void tune(Transmitter& tx, const Channels& channels, const Emission& emission);
void tune(Receiver& rx, const Channels& channels, const Emission& emission);

/// The numbers in a range.
std::vector<int> rows_in(Range rows);

} // namespace rikaku
