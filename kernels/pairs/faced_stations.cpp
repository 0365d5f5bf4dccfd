#include "rikaku/kernels/pairs/faced_stations.hpp"

namespace rikaku {
namespace {

Physics with_carriers(Physics physics, const Channels& channels) {
    physics.carriers = channels.carriers();
    return physics;
}

} // namespace

FacedStations::FacedStations(const Physics& physics, Channels channels, std::vector<Transmitter> transmitters)
    : subjects_(Role::receiver), channels_(std::move(channels)), physics_(with_carriers(physics, channels_)),
      transmitters_(std::move(transmitters)), neighbours_(transmitters_, physics.max_distance_km),
      screen_(physics_, transmitters_) {}

FacedStations::FacedStations(const Physics& physics, Channels channels, std::vector<Receiver> receivers)
    : subjects_(Role::transmitter), channels_(std::move(channels)), physics_(with_carriers(physics, channels_)),
      receivers_(std::move(receivers)), neighbours_(receivers_, physics.max_distance_km),
      screen_(physics_, receivers_) {}

NetworkView FacedStations::view() const {
    return {physics_, subjects_,         span_of(transmitters_), span_of(receivers_),
            {},       channels_.table(), neighbours_.view(),     screen_.view()};
}

} // namespace rikaku
