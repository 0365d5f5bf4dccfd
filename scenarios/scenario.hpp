#pragma once

#include "rikaku/gis/datum.hpp"
#include "rikaku/kernels/base/own_column.hpp"
#include "rikaku/kernels/pairs/map_spec.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/kernels/radio/rain_margin.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/deployment.hpp"
#include "rikaku/scenarios/tables/table_format.hpp"
#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/variant.hpp"

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace rikaku {

using Paths = std::vector<std::filesystem::path>;

enum class Zones : std::uint8_t { automatic, inland, sea };

struct TerrainSettings {
    Paths ground; ///< Empty for flat ground.
    Paths clutter;
    Paths zone_rasters;
    Zones zones = Zones::automatic;
    std::vector<int> entry_of_ground; ///< For each file, the place in the list of its folder or pattern.
    std::optional<double> metres_per_unit;
    std::map<int, double> clutter_classes; ///< Metres by code.
    bool clutter_is_surface = false;       ///< `clutter` came from the key "surface".
    std::vector<int> entry_of_clutter;
};

/// A number, unless rasters are given.
struct FieldSetting {
    double constant = 0;
    Paths rasters;
};

struct LinkLabel {
    std::string id;
    std::string hop;
    int line = 0;
    bool locked = false;
    OwnFigures own;
    std::string group;
    bool seeks_channel = false; ///< A new link that has left its frequency empty. It holds a stand-in.
    bool gives_eirp = false;    ///< Its table has the EIRP in place of the power.
    int source = 0; ///< If it is not 0, the row is from that one of `Scenario::edit_sources`, counted from 1.
    std::array<LatLon, 2> given{}; ///< Its transmitter's and its receiver's coordinates, in the scenario's crs.
};

/// An index into the network's systems or patterns, or what is wrong with the name that was given.
struct Lookup {
    int index = 0;
    std::string problem;
};

/// What the network's systems and patterns were made from, so that each is made once.
struct EquipmentIndex {
    using ByNameAndSize = std::map<std::pair<std::string, double>, Lookup>;

    ByNameAndSize systems;
    std::array<ByNameAndSize, 3> patterns;  ///< By `F699Range`.
    std::vector<std::string> read_antennas; ///< The names of the pattern files, in the order of reading.
    // No table can state these:
    ByNameAndSize stretched_systems;
    std::set<int> relaxed_patterns;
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
    /// A second table, whose rows follow the first's from `first_new_link` on, with each hop's rows together.
    /// The hops that seek a channel come last.
    std::filesystem::path new_links_file;
    int first_new_link = 0;
    std::vector<LinkLabel> link_labels;
    std::vector<ProtectedLabel> protected_labels;
    Catalog catalog;                        ///< With the scenario's own entries.
    std::vector<std::string> system_names;  ///< Of `network.systems`.
    std::vector<std::string> pattern_names; ///< Of `network.patterns`.
    Paths pattern_files;
    TerrainSettings terrain;
    FieldSetting delta_n;
    FieldSetting n0;
    std::optional<FieldSetting> rain_rate;
    std::vector<ChannelPlan> channel_plans;
    std::string resolved_toml; ///< With the overrides, every default, and absolute paths.
    std::vector<MapRequest> maps;
    std::vector<Variant> variants;
    std::vector<Deployment> deployments;
    SharingSettings sharing;
    TableFormat table_format; ///< Of both link tables, as is `datum`.
    Datum datum;
    std::filesystem::path folder;              ///< Its paths are relative to this.
    std::vector<std::string> criterion_labels; ///< The names of `network.criteria`.
    std::optional<FieldSetting> log_k;         ///< It is given together with `dn75`, or neither is.
    std::optional<FieldSetting> dn75;
    std::vector<std::pair<std::string, double>> default_climate; ///< The keys that matter and were not given.
    std::vector<OwnColumn> own_columns;                          ///< Of the scenario's own table.
    std::vector<Finding> warnings;                               ///< Those of `load_scenario`.
    EquipmentIndex equipment;
    std::vector<std::string> edit_sources; ///< What edits have read rows from.
    bool is_edited = false;                ///< Its rows may differ from those of `links_file`.

    // Receivers by row: the links, and then the protected stations.
    const std::string& receiver_id(std::size_t row) const {
        return row < link_labels.size() ? link_labels[row].id : protected_labels[row - link_labels.size()].id;
    }
    Location location_of(int row) const;
    const std::string& system_name_of(std::size_t row) const { return system_names[network.emission_of(row).system]; }
    const Conditions& conditions_of(std::size_t row) const {
        return catalog.systems.at(system_name_of(row)).conditions;
    }
    /// Whether the row, on that frequency, would reach outside its system's bands.
    bool breaks_band(int row, double frequency_mhz) const {
        return system_breaks_band(network.emission_of(row).system, frequency_mhz);
    }
    bool system_breaks_band(int system, double frequency_mhz) const;
    OwnFigures own_figures_of(std::size_t row) const {
        return row < link_labels.size() ? link_labels[row].own : OwnFigures{};
    }
    /// Closes the gaps that removed rows have left. Gives each receiver's new row, or -1.
    std::vector<int> drop_removed_rows();
    std::optional<int> find_receiver(std::string_view id) const;
    /// Gives the findings about lines of its files the ids of the rows on those lines.
    void name_rows(std::vector<Finding>& findings) const;
    std::vector<std::string> ids_of(const std::vector<int>& rows) const;
    /// Says that nothing has this id, and which are near to it.
    std::string unknown_receiver(std::string_view id) const;
};

struct ReadOptions {
    std::filesystem::path new_links;
    std::filesystem::path folder; ///< If empty, the scenario's own.
    bool needs_stations = true;
    /// It is called just before the link table is read, if there is no fault so far. Only the settings are known then.
    std::function<void(const Scenario&)> before_links;
    bool replaces = false;                    ///< A new link takes the place of the row that has its id.
    std::map<std::string, std::string> texts; ///< By name, what stands in for the scenario's file or a link table's.
};

/// Reads a scenario and its link table. Each override is "table.key=value".
///
/// Throws InputError only if the scenario file itself cannot be read. Every other fault goes to `faults`,
/// and the scenario must then not be run; its coordinates are either good or NaN.
Scenario read_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults,
                       const ReadOptions& options = {});

/// The same, but it throws one InputError that lists every fault.
Scenario load_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides = {},
                       const ReadOptions& options = {});

/// Adds the warnings that follow from the rows as they stand, whatever file they came from.
void warn_of_rows(const Scenario& scenario, Faults& faults);

/// A resolved scenario that names another link table.
std::string with_links_file(const std::string& resolved_toml, const std::filesystem::path& links);

/// Each setting of a resolved scenario as text, under a key as --set takes it.
std::map<std::string, std::string> settings_of(const std::string& resolved_toml, const std::string& file);

/// The built-in catalogue with a scenario's own entries, if one is named. Throws InputError.
Catalog read_catalog(const std::filesystem::path& scenario);

} // namespace rikaku
