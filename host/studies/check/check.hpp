#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/studies/validate/validate.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

/// One interferer at one receiver.
struct Wave {
    std::string id; ///< Of the other row.
    double distance_km = 0;
    double interference_dbm = 0;
    double margin_db = 0; ///< Against the one-wave limit.
};

/// All interferers at one receiver.
struct AllWaves {
    double interference_dbm = 0;
    double margin_db = 0;
    double margin_floor_db = 0;
    double single_margin_db = 0;
    std::optional<double> rain_ci_margin_db;

    bool are_met() const { return margin_db >= 0 && rain_ci_margin_db.value_or(0) >= 0; }
};

/// What a new link does to an existing receiver.
struct CausedInterference {
    Wave wave;
    AllWaves judged;
    AllWaves actual;               ///< As in a run of old and new links together.
    bool standard_antenna = false; ///< `wave` and `judged` take the standard pattern in place of its own.
    bool passes = false;
};

struct OtherChannel {
    double frequency_mhz = 0;
    bool co_sited = false; ///< A station at one of its sites would be near enough in frequency to need a site study.
};

struct LinkVerdict {
    std::string id;
    std::string hop;
    int line = 0;
    double frequency_mhz = 0;
    bool passes = false;
    std::string reason;
    double wanted_dbm = 0;
    AllWaves received;
    bool received_passes = false;
    /// Both lists hold the pairs within the margin cap of the one-wave limit, worst first.
    std::vector<Wave> interferers;
    std::vector<CausedInterference> caused;
    std::vector<std::string> co_sited; ///< The ids of rows that are too near to be computed.
    /// For a refusal, the channels on which its whole hop would pass. Nothing if no plan holds the hop.
    std::optional<std::vector<OtherChannel>> other_channels;
    std::vector<Finding> findings; ///< They do not change the verdict.
    bool has_receiver = true;

    /// The rules that it breaches, apart from interference.
    std::vector<std::string> breaches() const;
    /// If so, the wanted level on which its margins rest is too high.
    bool is_obstructed() const;
};

struct CheckResult {
    std::string name;
    std::string backend;
    double margin_cap_db = 0;
    std::vector<LinkVerdict> links; ///< In the new table's order.
    std::int64_t pairs_evaluated = 0;
    std::vector<std::pair<std::string, double>> stage_seconds;
    std::string hardware; ///< The instruction set or the device.

    std::size_t refused() const;
};

struct CheckOptions {
    bool actual_antennas = false; ///< Judge existing receivers with their own patterns, not the standard ones.
};

/// The licensing examination of a table of new links, all together. Throws InputError or MachineError.
CheckResult check_links(const std::filesystem::path& scenario, const std::filesystem::path& new_links,
                        const StudyOptions& options = {}, const CheckOptions& check = {});

} // namespace rikaku
