#pragma once

#include "rikaku/host/demo/island.hpp"

#include <array>
#include <string>
#include <string_view>

namespace rikaku::demo {

/// An illustrative channel plan inside one of Japan's bands, and the hops that use it.
struct Band {
    std::string_view name;
    double first_mhz;
    int count;
    double duplex_mhz;
    double longest_hop_km;
    std::array<double, 3> gains_dbi;
};

inline constexpr double channel_spacing_mhz = 40;
inline constexpr std::array<Band, 3> bands{{{"mic-18ghz", 18230, 12, 1010, 5, {35, 39, 44}},
                                            {"mic-15ghz", 14430, 11, 490, 10, {37, 41, 43}},
                                            {"mic-11ghz", 10715, 12, 530, 25, {38, 41, 44}}}};

struct InventedNetwork {
    std::string link_table;
    LatLon quiet_place; ///< A hill for an observatory.
};

/// Duplex hops with a clear first Fresnel zone, around invented towns. Channels are drawn at random, so
/// some receivers fail.
InventedNetwork invent_network(const Island& island, std::uint64_t seed, int links);

} // namespace rikaku::demo
