#pragma once

#include "rikaku/kernels/engine/causes.hpp"
#include "rikaku/results/run_result.hpp"

#include <array>

namespace rikaku {

/// A route is a hop, or a row without one. It fails if any of its receivers does.
struct RouteCounts {
    int routes = 0;
    int failing = 0;
    int newly_failing = 0;
    int newly_passing = 0;

    double percent_of(double count) const { return routes == 0 ? 0 : 100 * count / routes; }
    int most_within(double percent) const { return to_int(routes * percent / 100 + 1e-9); }
};

struct GroupCounts {
    std::string by; ///< "band", or a column.
    std::string value;
    RouteCounts counts;
};

inline constexpr std::array<double, 7> spread_percentiles{0, 5, 25, 50, 75, 95, 100};

/// The most that one range of angles, alone, may be relaxed.
struct LargestRelaxation {
    double from_deg = 0;
    double to_deg = 0;
    double db = 0;
    bool is_lower_bound = false; ///< The variant's own relaxation, beyond which nothing is tried, keeps to the limit.
    int newly_failing = 0;
    // The same where the limit is a share of the routes in the variant's bands:
    double db_in_bands = 0;
    bool is_lower_bound_in_bands = false;
    int newly_failing_in_bands = 0;
};

/// The furthest that a variant's one number may go, within the limit on one base.
struct LargestChange {
    bool is_in_bands = false; ///< The limit is a share of the routes in the variant's bands, not of all.
    double value = 0;         ///< NaN if even the least change is too much.
    bool is_lower_bound = false;
    int newly_failing = 0;
};

/// A link that only a variant has.
struct AddedLink {
    std::string id;
    std::string hop;
    std::string like; ///< The id of the link that an invented one was drawn from.
    LinkSpec link;
    double margin_db = 0;
};

/// Newly failing routes when only a share of the variant's antennas change.
struct Adoption {
    double percent = 0;
    std::vector<int> trials;
    double mean = 0;
    std::array<double, 2> mean_interval{};  ///< The 95 % confidence interval of the mean.
    std::array<double, 2> trial_interval{}; ///< Where 95 % of the trials lie.
};

struct VariantMap {
    MapSummary summary;
    double usable_change_km2 = 0;
};

struct VariantResult {
    std::string name;
    std::string sweep;
    double relax_db = std::numeric_limits<double>::quiet_NaN(); ///< If it is one relaxation and nothing else.
    int stations = 0;                                           ///< The ends of links that it selects.
    // By row, as `RunResult::receivers`:
    std::vector<double> interference_dbm;
    std::vector<double> margin_db;
    std::vector<double> margin_floor_db;
    std::vector<double> single_margin_db;
    std::vector<std::int8_t> route_change; ///< Of links: 1 if the route newly fails, and -1 if it newly passes.

    RouteCounts counts;
    RouteCounts protected_counts; ///< With each protected station for a route.
    std::vector<GroupCounts> groups;
    /// The changes of margin at `spread_percentiles`, among the receivers under the cap before or after. A margin
    /// over the cap counts as the cap.
    std::array<double, spread_percentiles.size()> spread_db{};
    int spread_receivers = 0;
    std::vector<ResponsiblePair> pairs; ///< By victim, greatest share first.
    AngleDamage damage;
    std::vector<VariantMap> maps;
    std::vector<LargestRelaxation> largest_relaxations; ///< The variant's whole range comes first.
    std::vector<Adoption> adoptions;
    std::vector<std::uint8_t> criterion; ///< By row: the one that decides.

    /// The bands in which it changes or adds a station, and the counts and the spread among their routes.
    std::vector<std::string> bands;
    RouteCounts counts_in_bands;
    std::array<double, spread_percentiles.size()> spread_in_bands_db{};
    std::string parameter; ///< The key of its one number, if it has nothing else.
    double value = std::numeric_limits<double>::quiet_NaN();
    std::vector<LargestChange> largest_changes;
    std::vector<AddedLink> added; ///< Their rows are numbered on from the protected stations.

    bool touches_all_bands() const { return counts_in_bands.routes == counts.routes; }
    const std::string& id_of(int row, const RunResult& baseline) const {
        return row < std::ssize(baseline.receivers) ? baseline.receivers[row].id
                                                    : added[row - baseline.receivers.size()].id;
    }
};

struct WhatIfResult {
    RunResult baseline; ///< Its statistics count each path once, for all variants.
    RouteCounts baseline_counts;
    std::vector<VariantResult> variants;
    std::optional<double> limit_percent;
    std::uint64_t seed = 0;
    std::optional<double> kept_xpd_db; ///< If a relaxation left the cap on some antenna's cross-polar gain in place.
};

} // namespace rikaku
