#pragma once

// Numbers and coordinates as people and spreadsheets write them.

#include <cstdint>
#include <optional>
#include <string_view>

namespace rikaku {

/// A number with a decimal point or comma, and perhaps with its thousands grouped.
struct WrittenNumber {
    double value = 0;
    char decimal_mark = 0; ///< 0 if it shows none.
    /// For "11,075" and "11.075": the value if that mark groups thousands instead.
    std::optional<double> if_grouped;
};

std::optional<WrittenNumber> parse_written_number(std::string_view text);

enum class Axis : std::uint8_t { unstated, latitude, longitude };

struct Degrees {
    double value = 0;
    Axis axis = Axis::unstated; ///< What its hemisphere says that it is.
};

/// Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere.
std::optional<Degrees> parse_degrees(std::string_view text);

} // namespace rikaku
