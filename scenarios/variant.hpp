#pragma once

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/kernels/radio/relax.hpp"
#include "rikaku/scenarios/catalog/conditions.hpp"
#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>

namespace rikaku {

class Equipment;

enum class Side : std::uint8_t { both, tx, rx };
inline constexpr std::array<const char*, 3> side_names{"both", "tx", "rx"};

/// The ends of links that meet every criterion given. It looks at the network as it is.
struct Selection {
    Side side = Side::both;
    std::vector<Band> bands;
    std::vector<std::string> antennas;
    std::vector<std::string> systems;
    std::optional<Bounds> bounds;
    std::map<std::string, std::vector<std::string>> columns; ///< The values that each may have.
    std::optional<double> percent;                           ///< A random share of the antennas that the rest leave.
    int seed = 1;

    /// A map's probe has no place of its own and no row in the table.
    bool can_hold_probes() const { return !bounds && columns.empty() && !percent; }
};

struct Change {
    Location where;
    Selection select;
    std::string antenna; ///< It keeps the peak gain, and is swapped in before any relaxation.
    std::optional<Relaxation> relaxation;
    std::optional<double> power_dbm;
    double power_change_db = 0;
    std::string system;
    double gain_change_db = 0; ///< It comes after `antenna`, and before any relaxation.
    std::optional<double> bandwidth_mhz;
    std::filesystem::path add_links;
    std::optional<double> growth_percent;
    bool sets_gain = false; ///< `gain_change_db` is given, even as 0.

    bool changes_power() const { return power_dbm || power_change_db != 0; }
    /// These change the wanted levels, the scope or the rows, so they cannot share the baseline's scan.
    bool needs_own_run() const { return sets_gain || bandwidth_mhz || !add_links.empty() || growth_percent; }
    bool changes_only_antennas() const { return !changes_power() && system.empty() && !needs_own_run(); }
    /// Whether it does anything to the rows that it selects.
    bool changes_rows() const {
        return !antenna.empty() || relaxation || changes_power() || !system.empty() || sets_gain || bandwidth_mhz;
    }
};

/// A key of a change that holds one number, and so can be swept.
struct Knob {
    const char* key;
    const char* suffix; ///< Of a step's name.
    Allowed allowed;
    double finest_step; ///< Of the search for its largest value.
    std::optional<double> (*get)(const Change&);
    void (*set)(Change&, double);
};

/// The relaxation comes first.
extern const std::array<Knob, 4> knobs;

struct Variant {
    std::string name;
    Location where;
    std::vector<Change> changes; ///< Applied in this order.
    std::optional<double> time_percent;
    std::string sweep; ///< The name that the steps of one sweep share.

    bool needs_own_run() const { return std::ranges::any_of(changes, &Change::needs_own_run); }
    /// The knob that it turns, if it does nothing else; or null.
    const Knob* only_knob() const;
};

inline constexpr std::size_t most_variants = 200;

/// A variant for each value of a knob, named NAME_0db and so on. `variant` has one change.
std::vector<Variant> sweep_of(const Variant& variant, const std::vector<double>& steps,
                              const Knob& knob = knobs.front());

/// Adds one [[variant]] table, which may be a sweep.
void read_variant(Section& section, Equipment& equipment, std::vector<Variant>& variants);

} // namespace rikaku
