#pragma once

#include "rikaku/kernels/models/common/carrier.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

inline bool is_ascii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }
inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
/// With full-width letters and digits, and odd spaces and minus signs, as their plain forms.
std::string folded(std::string_view text);
/// Folded, in lower case, and without spaces and punctuation: "Tx Gain (dBi)" gives "txgaindbi".
std::string squeezed(std::string_view text);
std::string replaced_all(std::string_view text, std::string_view from, std::string_view to);
/// At least one part, which may be empty.
std::vector<std::string_view> split(std::string_view text, char separator);

/// A finite number with a decimal point, and nothing after it.
std::optional<double> parse_number(std::string_view text);

inline constexpr std::string_view polarization_choices = "H, V, C (circular) or unknown";
std::optional<Polarization> parse_polarization(std::string_view text);

/// The text in quotes, cut short and without control characters, for a message.
std::string in_quotes(std::string_view text);

/// "did you mean ...?" if one of `known` is near to `word`, else a list of some of them.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

} // namespace rikaku
