#pragma once

#include "rikaku/kernels/base/device_counts.hpp"
#include "rikaku/kernels/base/own_column.hpp"
#include "rikaku/kernels/engine/skip_rules.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/results/map_result.hpp"
#include "rikaku/results/summary.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace rikaku {

/// NaN where the radio's figures, the wanted level or the rain rate are not known.
struct RainResult {
    static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    double required_cn_db = unknown;
    double margin_db = unknown;
    double margin_floor_db = unknown;
    double margin_alone_db = unknown; ///< Without interference, as is `outage_alone_percent`.
    double ci_margin_db = unknown;
    double degradation_db = unknown;
    double degradation_ceiling_db = unknown;
    double rate_mm_h = unknown;
    double outage_percent = unknown;
    double outage_alone_percent = unknown;
    std::int8_t outage_range = 0; ///< An `Outage::Range`.
};

/// For the worst month. NaN where the radio's figures, the path or the climate are not known.
struct MultipathResult {
    double margin_db = RainResult::unknown;
    double occurrence_percent = RainResult::unknown;
    double outage_percent = RainResult::unknown;
    double outage_alone_percent = RainResult::unknown;
    bool is_out_of_range = false;
};

/// A link on one of the modulations of its adaptive radio.
struct ModulationResult {
    int row = 0;
    std::string name;
    RainResult rain;
    MultipathResult multipath;
};

struct CriterionMargins {
    double margin_db = RainResult::unknown;
    double margin_floor_db = RainResult::unknown;
};

struct CriterionResult {
    std::string name;
    TimeCriterion rule;
    std::vector<CriterionMargins> margins; ///< By row.
};

/// What a study's figures rest on.
struct Basis {
    std::optional<double> time_percent; ///< If there are no criteria, and the model has one.
    std::vector<CriterionResult> criteria;
    std::vector<std::pair<std::string, double>> default_climate;
    bool charges_diffraction = false;
    Model model{};

    /// It is empty if there are no criteria.
    const char* name_of(std::size_t criterion) const {
        return criteria.empty() ? "" : criteria[criterion].name.c_str();
    }
};

/// With criteria, the levels and the limit are those under the one that decides.
struct ReceiverResult {
    std::string id;
    std::string hop;
    StationSpec rx;
    StationSpec tx; ///< Of links only.
    double frequency_mhz = 0;
    double wanted_dbm = 0;
    double limit_dbm = 0; ///< The aggregate limit.
    double interference_dbm = 0;
    double margin_db = 0;
    double margin_floor_db = 0;
    double single_margin_db = 0;
    double strongest_dbm = 0;
    int strongest_interferer = -1;
    int flags = 0;
    double fade_margin_db = 0;
    RainResult rain;
    std::string group;
    float xpic_db = 0;
    float atpc_range_db = 0;
    int criterion = 0;
    double diffraction_db = 0;
    MultipathResult multipath;

    bool fails() const { return margin_db < 0; }
    double ci_db() const { return wanted_dbm - interference_dbm; }
};

struct PairResult {
    int victim = 0;
    int interferer = 0;
    Budget<float> budget{};
    float margin_db = 0;
    float separation_km = 0;
    bool same_route = false;
    std::uint8_t criterion = 0; ///< The one under which the pair is worst.
};

/// Layers are row by row from the north, and NaN where there is nothing to show.
struct OverviewMap {
    GridFrame frame;
    std::vector<float> margin_db;
    std::vector<float> separation_km;
    Relief relief;
};

struct InputRecord {
    std::string role;
    std::string path;
    std::string sha256;
};

/// How a study was spread out.
struct WorkStats {
    int ranks = 1;
    int devices = 0; ///< The first rank's devices that were given work.
    std::int64_t blocks = 0;
    std::int64_t blocks_resumed = 0;   ///< Those that came from a checkpoint.
    std::int64_t blocks_elsewhere = 0; ///< Those that other ranks than the first computed.
    std::int64_t block_bytes = 0;      ///< All blocks' results.
    double checkpoint_seconds = 0;
    DeviceCounts device; ///< Of all ranks.
};

/// The side view from a receiver's strongest interferer to it. Heights are above sea level.
struct WorstPath {
    static constexpr int points = 201;

    int victim = 0;
    int interferer = 0;
    float distance_km = 0;
    float tx_m = 0;
    float rx_m = 0;
    float radius_km = 0;
    std::array<float, points> top_m{}; ///< Of the ground and its clutter, evenly spaced from the transmitter.
};

struct RunStats {
    std::int64_t pairs_in_scope = 0;
    std::int64_t pairs_evaluated = 0;
    std::int64_t terrain_samples = 0;
    std::int64_t paths_over_gaps = 0;
    std::vector<std::pair<std::string, double>> stage_seconds;
    WorkStats work;
    std::vector<Finding> findings; ///< Those about the machine.
};

struct RunResult {
    std::string name;
    std::string version;
    std::string backend;
    std::string hardware;
    int threads = 0;
    SkipRules rules;
    std::string scenario_toml;
    std::vector<InputRecord> inputs;

    /// The links in the table's order, and then the protected stations. Pairs refer to these numbers.
    std::vector<ReceiverResult> receivers;
    std::size_t link_count = 0;
    std::vector<PairResult> pairs;    ///< By victim, strongest first.
    std::vector<PairResult> co_sited; ///< Only their distance and IRF are known.
    OverviewMap overview;
    std::vector<MapSummary> maps; ///< Their cells are only in the file.
    RunStats stats;
    bool has_rain_rate = false;
    std::vector<WorstPath> worst_paths;
    Summary summary; ///< Of the whole study, of which this may be a part.
    Basis basis;
    bool has_multipath = false;
    std::vector<OwnColumn> own_columns;
    std::vector<ModulationResult> modulations;

    /// `receivers` without the rows that have only a transmitter.
    std::size_t receiver_count() const {
        return std::ranges::count_if(receivers, [](const ReceiverResult& row) { return !row.rx.is_absent; });
    }
};

} // namespace rikaku
