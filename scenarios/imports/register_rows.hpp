#pragma once

// What the importers of regulators' registers have in common.

#include "rikaku/findings/finding.hpp"
#include "rikaku/kernels/geodesy/site.hpp"
#include "rikaku/scenarios/catalog/conditions.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

struct RegisterEnd {
    LatLon place;
    double height_m = unread;
    double gain_dbi = unread;
    double feeder_db = 0;
    std::optional<double> azimuth_deg;
    std::optional<double> elevation_deg;
    bool is_absent = false; ///< The row is written without it. Its place still tells the row's group.
};

/// One row of the link table that an import writes.
struct RegisterRow {
    std::string id;
    RegisterEnd tx;
    RegisterEnd rx;
    double frequency_mhz = 0;
    double bandwidth_mhz = 0;
    std::string polarization;
    double power_dbm = 0;
    std::optional<double> wanted_dbm;
    std::string call_sign;
    std::string service;
    std::string hop;
    std::string group;
};

struct ImportedLinks {
    std::string table; ///< A link table, as CSV.
    std::size_t links = 0;
    std::size_t paths = 0;                                   ///< In the register. In Canada's, these are its rows.
    std::size_t paths_kept = 0;                              ///< Those with at least one link.
    std::map<std::string, std::size_t> paths_left_out;       ///< By reason.
    std::map<std::string, std::size_t> frequencies_left_out; ///< By reason, on paths that were otherwise sound.
    std::size_t modes_merged = 0; ///< Records that repeat a path's frequency for another modulation.
    std::size_t damaged_records = 0;
    std::vector<std::string> warnings;
    std::map<std::string, std::size_t> counts; ///< Further figures, such as "hops", by their names in JSON.
    std::vector<ChannelPlan> channel_plans;
    std::vector<Finding> findings; ///< The warnings as data.
};

/// The first letters and digits of a text, which need neither quotes nor a code page.
std::string plain_label(std::string_view text);

/// The rows as a link table. An antenna is F.699's, or has its peak gain all round if that is too low for F.699.
std::string table_of(const std::vector<RegisterRow>& rows);

/// A first scenario for an imported table: flat ground, and the register's channel plans.
std::string scenario_for(const ImportedLinks& imported, const std::string& table_name);

} // namespace rikaku
