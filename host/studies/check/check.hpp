#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/studies/validate/validate.hpp"
#include "rikaku/results/explanation.hpp"
#include "rikaku/results/run_result.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

/// One interferer at one receiver.
struct Wave {
    std::string id; ///< Of the other row.
    double distance_km = 0;
    double interference_dbm = 0;
    double margin_db = 0; ///< Against the single-entry limit.
    int criterion = 0;    ///< The one under which the pair is worst.
};

/// All interferers at one receiver.
struct AllWaves {
    double interference_dbm = 0;
    double margin_db = 0;
    double margin_floor_db = 0;
    double single_margin_db = 0;
    std::optional<double> rain_ci_margin_db;
    int criterion = 0;                          ///< The one that decides.
    std::vector<CriterionMargins> by_criterion; ///< It is empty if the scenario has none.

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

/// How a hop would fare on one channel and polarisation. Margins stop at the margin cap.
struct RankedChannel {
    double frequency_mhz = 0; ///< Of the row that lists it, as is the polarisation.
    Polarization polarization = Polarization::other;
    double received_margin_db = 0; ///< The least aggregate margin of the hop's receivers.
    double caused_margin_db = 0;   ///< The least single-entry margin of its transmitters at any other receiver.
    bool passes = false;
    bool co_sited = false;
    int criterion = 0;                   ///< The one that gives the worse margin.
    double received_floor_db = infinity; ///< It does not stop at the cap, so it can rank the channels beyond that.

    double margin_db() const { return min(received_margin_db, caused_margin_db); }
};

struct LinkAvailability {
    RainResult rain;
    MultipathResult multipath;
    std::vector<ModulationResult> modulations;
    double aim_percent = 0; ///< The outage that `least_power_dbm` is for.
    /// NaN if no outage is known, and infinite if no power is enough.
    double least_power_dbm = RainResult::unknown;
    /// The least with which its receiver meets the aggregate limit. NaN if that does not depend on the power.
    double least_power_for_limit_dbm = RainResult::unknown;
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
    /// Both lists hold the pairs within the margin cap of the single-entry limit, worst first.
    std::vector<Wave> interferers;
    std::vector<CausedInterference> caused;
    std::vector<std::string> co_sited; ///< The ids of rows that are too near to be computed.
    /// For a refusal, the channels on which its whole hop would pass. Nothing if no plan holds the hop.
    std::optional<std::vector<OtherChannel>> other_channels;
    std::vector<Finding> findings; ///< They change the verdict only if the check is strict.
    bool has_receiver = true;
    Polarization polarization = Polarization::other;
    double power_dbm = 0;
    LinkAvailability availability;
    /// If it left its frequency empty: the channels on offer, best first. It is examined on the first.
    std::optional<std::vector<RankedChannel>> ranked_channels;
    bool is_refused_for_breach = false;
    bool is_charged_diffraction = false;
    // For the report alone:
    std::vector<BudgetLine> budget;
    PathDrawing path;

    bool has_no_channel() const { return ranked_channels && ranked_channels->empty(); }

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
    Basis basis;
    std::vector<InputRecord> inputs; ///< They are hashed only for a report.
    bool is_strict = false;
    std::vector<Finding> findings; ///< Those about the input and the study as a whole.

    std::size_t refused() const;
    /// For each rule, the links that breach it and are refused, or are not.
    std::map<std::string, int> breaches(bool are_refused) const;
};

struct CheckOptions {
    bool actual_antennas = false; ///< Judge existing receivers with their own patterns, not the standard ones.
    bool strict = false;          ///< A breach of any rule refuses the link.
    /// The outage that the least power is for. If absent, the system's own limit, or else 0.01 %.
    std::optional<double> outage_percent;
    std::filesystem::path report; ///< If it is given, an HTML report is written there.
    std::string language = "en";  ///< Of that report: "en" or "ja".
    bool replace = false;         ///< A new link takes the place of the existing row that has its id.
};

/// The licensing examination of a table of new links, all together. Throws InputError or MachineError.
CheckResult check_links(const std::filesystem::path& scenario, const std::filesystem::path& new_links,
                        const StudyOptions& options = {}, const CheckOptions& check = {});

} // namespace rikaku
