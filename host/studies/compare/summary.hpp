#pragma once

#include "rikaku/host/studies/compare/compare.hpp"

namespace rikaku {

/// Unless it `lists_all`, each table has only its first few rows.
std::string compare_text(const ResultDifferences& found, bool lists_all);
std::string compare_json(const ResultDifferences& found);
std::string compare_report(const ResultDifferences& found, bool is_japanese);
/// The two files, and the number of rows in each table.
PlainTable compare_counts(const ResultDifferences& found);

} // namespace rikaku
