#pragma once

#include "rikaku/kernels/propagation/carrier.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// A file's text as UTF-8 with line feeds. It may be UTF-8, or UTF-16 with a byte-order mark, and have
/// any line ends. Anything else is an InputError.
std::string read_text_file(const std::filesystem::path& file);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// A finite number with a decimal point, and nothing after it.
std::optional<double> parse_number(std::string_view text);

inline constexpr std::string_view polarization_choices = "H, V, C (circular) or unknown";
std::optional<Polarization> parse_polarization(std::string_view text);

/// The text in quotes, cut short and without control characters, for a message.
std::string in_quotes(std::string_view text);

/// "did you mean ...?" if one of `known` is near to `word`, else a list of some of them.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

} // namespace rikaku
