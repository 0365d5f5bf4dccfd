#include "rikaku/scenarios/tables/units.hpp"

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace rikaku {
namespace {

using enum Unit::Family;

constexpr std::array<Unit, 14> all_units{{{"mhz", frequency, 1},
                                          {"ghz", frequency, 1e3},
                                          {"khz", frequency, 1e-3},
                                          {"hz", frequency, 1e-6},
                                          {"m", length, 1},
                                          {"km", length, 1e3},
                                          {"ft", length, 0.3048},
                                          {"dbm", power, 0, true},
                                          {"dbw", power, 30, true},
                                          {"w", power, 1e3},
                                          {"mw", power, 1},
                                          {"kw", power, 1e6},
                                          {"dbi", gain, 0, true},
                                          {"dbd", gain, dipole_dbi, true}}};

} // namespace

std::vector<UnitVariant> unit_variants(std::string_view column) {
    const std::size_t stem = column.rfind('_') + 1;
    const auto* const wanted = std::ranges::find(all_units, column.substr(stem), &Unit::name);
    // In "fading_db_km" and "level_dbm_per_mhz" the last word divides.
    const bool is_rate = column.find("_db_") != std::string_view::npos ||
                         column.find("_per_") != std::string_view::npos ||
                         column.find("_dbm_") != std::string_view::npos;
    std::vector<UnitVariant> variants;
    for (const Unit& unit : all_units) {
        if (stem > 0 && !is_rate && wanted != all_units.end() && &unit != wanted && unit.family == wanted->family) {
            variants.push_back({fmt::format("{}{}", column.substr(0, stem), unit.name), &unit, wanted});
        }
    }
    return variants;
}

const Unit* unit_named(std::string_view word) {
    const auto* const found = std::ranges::find(all_units, word, &Unit::name);
    return found == all_units.end() ? nullptr : found;
}

double converted(double value, const Unit& from, const Unit& to) {
    if (to.is_in_db) {
        return tidied_db((from.is_in_db ? value + from.size : to_db(value * from.size)) - to.size);
    }
    const double exact = (from.is_in_db ? from_db(value + from.size) : value * from.size) / to.size;
    return parse_number(fmt::format("{:.14g}", exact)).value_or(exact);
}

double tidied_db(double db) { return std::round(db * 1e11) / 1e11; }

} // namespace rikaku
