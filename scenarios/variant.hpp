#pragma once

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/kernels/radio/relax.hpp"
#include "rikaku/scenarios/catalog/conditions.hpp"
#include "rikaku/scenarios/text/faults.hpp"

#include <cstdint>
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

    bool changes_power() const { return power_dbm || power_change_db != 0; }
    bool changes_only_antennas() const { return !changes_power() && system.empty(); }
};

struct Variant {
    std::string name;
    Location where;
    std::vector<Change> changes; ///< Applied in this order.
    std::optional<double> time_percent;
    std::string sweep; ///< The name that the steps of one sweep share.
};

inline constexpr std::size_t most_variants = 200;

/// A variant for each number of decibels, named NAME_0db and so on. `variant` has one change, which relaxes.
std::vector<Variant> sweep_of(const Variant& variant, const std::vector<double>& steps_db);

/// Adds one [[variant]] table, which may be a sweep.
void read_variant(Section& section, Equipment& equipment, std::vector<Variant>& variants);

} // namespace rikaku
