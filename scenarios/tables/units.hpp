#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// What a column's name can end in.
struct Unit {
    enum class Family : std::uint8_t { frequency, length, power, gain };

    std::string_view name;
    Family family;
    double size; ///< In the family's first unit: a factor, or the dB to add.
    bool is_in_db = false;
};

/// Another name for a column, in another unit.
struct UnitVariant {
    std::string name;
    const Unit* given = nullptr;
    const Unit* wanted = nullptr;
};

/// For "frequency_mhz": "frequency_ghz", "frequency_khz" and "frequency_hz".
std::vector<UnitVariant> unit_variants(std::string_view column);

/// Null unless the word is a unit's name, in lower case.
const Unit* unit_named(std::string_view word);

/// The last word of a column's name: "mhz" for "frequency_mhz".
inline std::string_view unit_word_of(std::string_view column) { return column.substr(column.rfind('_') + 1); }

/// Rounded to 14 digits, so that 11.075 GHz is the very number that 11075 MHz is.
double converted(double value, const Unit& from, const Unit& to);

/// A sum of decibels without the last bits that adding leaves.
double tidied_db(double db);

inline constexpr double dipole_dbi = 2.15;

} // namespace rikaku
