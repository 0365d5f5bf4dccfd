#pragma once

#include "rikaku/kernels/pairs/network_view.hpp"
#include "rikaku/kernels/pairs/screen_tables.hpp"

#include "rikaku/kernels/profile/fan.hpp"
#include <memory>
#include <vector>

namespace rikaku {

/// Which of a network's rows some anchors face, and within what limits.
struct Scope {
    Role anchors;
    Range rows;
    Physics physics;
    PairSettings pairs;
    std::shared_ptr<const RayFan> fan; ///< It owns the arrays of the fan in `physics`.
};

/// Stations of one role, arranged for anchors of the other that come later. Their channel and carrier numbers are
/// those of `channels`. The terrain and patterns of `physics` must outlive this.
class PeerStations {
public:
    PeerStations(const Physics& physics, Channels channels, std::vector<Transmitter> transmitters,
                 const ScreenEnvelopes& envelopes = {});
    PeerStations(const Physics& physics, Channels channels, std::vector<Receiver> receivers,
                 const ScreenEnvelopes& envelopes = {});
    PeerStations(const PeerStations&) = delete;
    PeerStations(PeerStations&&) = delete;
    PeerStations& operator=(const PeerStations&) = delete;
    PeerStations& operator=(PeerStations&&) = delete;
    ~PeerStations() = default;

    /// It has no anchors.
    NetworkView view() const;
    const Physics& physics() const { return physics_; }
    const Channels& channels() const { return channels_; }

    template <class Anchor>
    NearCubes near(const std::vector<Anchor>& anchors) const {
        return neighbours_.near(anchors);
    }

private:
    Role anchors_;
    Channels channels_;
    Physics physics_;
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    Neighbours neighbours_;
    ScreenTables screen_;
};

} // namespace rikaku
