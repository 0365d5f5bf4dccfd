#pragma once

#include "rikaku/scenarios/text/ranges.hpp"

#include <optional>
#include <string_view>
#include <vector>

namespace rikaku {

inline constexpr std::string_view steps_form = "FROM:TO:STEP, rising, with at most 10,000 steps";

/// One number, or those of FROM:TO:STEP. Nothing if the text is neither, or a number is not allowed.
std::optional<std::vector<double>> parse_steps(std::string_view text, const Allowed& allowed);

} // namespace rikaku
