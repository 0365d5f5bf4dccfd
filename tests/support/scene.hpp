#pragma once

// Small invented networks on terrain that is made in memory.

#include "rikaku/host/runtime/backend.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/terrain/terrain.hpp"

#include <cstdint>
#include <functional>

namespace rikaku::test {

struct Ground {
    double height_m = 0;
    int kind = cell::inland;
    double clutter_m = 0;
};

Terrain make_terrain(const GridFrame& frame, const std::function<Ground(int column, int row)>& ground_at);

/// 256 cells a side, `side_deg` wide.
GridFrame frame_at(LatLon centre, double side_deg);

/// The place reached along the exact geodesic, with a longitude from -180 to 180.
LatLon travel(LatLon from, double azimuth_deg, double distance_km);

/// With the 11 GHz 64QAM system as system 0, an omni of 0 dBi as pattern 0, and no stations.
NetworkSpec plain_spec();

/// A link of 30 dBm at 11,075 MHz between omnis on 30 m masts.
LinkSpec plain_link(LatLon tx, LatLon rx);

struct Scene {
    Terrain terrain;
    NetworkSpec spec = plain_spec();
    double delta_n = 45;
    double n0 = 325;

    Network network() const;
};

/// Any mix of hills and sea, model, time percentage, frequency and antenna, some of them far from usual.
Scene random_scene(std::uint64_t seed, int links);

/// The tuned CPU path, the emulated one, and CUDA if a device answers.
std::vector<Backend> available_backends();

/// Calls `work` once for each instruction set that the tuned path can use on this processor.
void for_each_instruction_set(const std::function<void(const Engine&)>& work);

/// An exhaustive run that lists every pair.
inline const EngineOptions every_pair{{true, 0, infinity}};

} // namespace rikaku::test
