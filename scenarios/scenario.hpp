#pragma once

#include "rikaku/kernels/maps/map_spec.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/scenarios/faults.hpp"

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

using Paths = std::vector<std::filesystem::path>;

enum class Zones : std::uint8_t { automatic, inland, sea };

struct TerrainSettings {
    Paths ground; ///< Empty for flat ground.
    Paths cover;
    Paths zone_rasters;
    Zones zones = Zones::automatic;
};

/// A number, unless rasters are given.
struct FieldSetting {
    double constant = 0;
    Paths rasters;
};

/// The low channels are first + k * spacing; each pairs with itself plus the duplex spacing.
struct ChannelPlan {
    double first_mhz = 0;
    double spacing_mhz = 0;
    int count = 0;
    double duplex_mhz = 0;
};

struct LinkLabel {
    std::string id;
    std::string hop;
    int line = 0;
    bool locked = false;
};

struct ProtectedLabel {
    std::string id;
    Location where;
};

struct MapRequest {
    std::string name;
    Location where;
    MapSpec spec;
};

/// A round cell size that brings a map's cells down to `share` of their number, or fewer.
double cell_arcsec_for_share(double cell_arcsec, double share);

struct Scenario {
    std::filesystem::path file;
    std::string name;
    NetworkSpec network;
    std::filesystem::path links_file;
    std::vector<LinkLabel> link_labels;
    std::vector<ProtectedLabel> protected_labels;
    std::vector<std::string> system_names; ///< Of `network.systems`.
    Paths pattern_files;
    TerrainSettings terrain;
    FieldSetting delta_n;
    FieldSetting n0;
    std::vector<ChannelPlan> channel_plans;
    std::string resolved_toml; ///< With the overrides, every default, and absolute paths.
    std::vector<MapRequest> maps;

    // Receivers by row: the links, and then the protected stations.
    const std::string& receiver_id(std::size_t row) const {
        return row < link_labels.size() ? link_labels[row].id : protected_labels[row - link_labels.size()].id;
    }
    std::optional<int> find_receiver(std::string_view id) const;
    /// Says that nothing has this id, and which are near to it.
    std::string unknown_receiver(std::string_view id) const;
};

/// Reads a scenario and its link table. Each override is "table.key=value".
///
/// Throws InputError only if the scenario file itself cannot be read. Every other fault goes to `faults`,
/// and the scenario must then not be run; its coordinates are either good or NaN.
Scenario read_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults);

} // namespace rikaku
