#pragma once

// What the report's scripts read, as JSON. A number that is not finite becomes null.

#include "rikaku/results/stored_result.hpp"

#include <nlohmann/json.hpp>

namespace rikaku {

/// The receivers, worst first, with their interferers and paths; the variants; and the re-plan.
nlohmann::json report_tables(const StoredResult& result);

/// A sharing study's figures, and the curves of the first of these rows.
nlohmann::json report_sharing(const StoredResult& result, const std::vector<int>& rows);

/// Each map with its relief and layers as pictures, which together take no more than about `most_bytes`.
nlohmann::json report_maps(const StoredResult& result, std::size_t most_bytes);

/// Each variant's tables, and how the receivers in these rows fare in it.
nlohmann::json report_variants(const StoredResult& result, const std::vector<int>& rows);

/// A group's datasets of one dimension, by name.
nlohmann::json group_columns(const StoredResult& result, const std::string& group, std::size_t most_rows);

/// Rounded to so many decimals, which keeps their text short.
nlohmann::json rounded_list(const std::vector<double>& values, int decimals);

} // namespace rikaku
