#include "rikaku/kernels/pairs/peer_stations.hpp"

namespace rikaku {
namespace {

Physics with_carriers(Physics physics, const Channels& channels) {
    physics.carriers = channels.carriers();
    return physics;
}

} // namespace

PeerStations::PeerStations(const Physics& physics, Channels channels, std::vector<Transmitter> transmitters,
                           const ScreenEnvelopes& envelopes)
    : anchors_(Role::receiver), channels_(std::move(channels)), physics_(with_carriers(physics, channels_)),
      transmitters_(std::move(transmitters)), neighbours_(transmitters_, physics.max_distance_km),
      screen_(physics_, transmitters_, envelopes) {}

PeerStations::PeerStations(const Physics& physics, Channels channels, std::vector<Receiver> receivers,
                           const ScreenEnvelopes& envelopes)
    : anchors_(Role::transmitter), channels_(std::move(channels)), physics_(with_carriers(physics, channels_)),
      receivers_(std::move(receivers)), neighbours_(receivers_, physics.max_distance_km),
      screen_(physics_, receivers_, envelopes) {}

NetworkView PeerStations::view() const {
    return {physics_, anchors_,          span_of(transmitters_), span_of(receivers_),
            {},       channels_.table(), neighbours_.view(),     screen_.view()};
}

} // namespace rikaku
