#pragma once

#include "rikaku/results/export/plain_table.hpp"

#include <algorithm>
#include <array>

namespace rikaku {

/// What differs between two results, A and B. Rows are matched by their ids.
struct ResultDifferences {
    std::array<std::string, 2> files;
    std::array<std::string, 2> titles;
    double threshold_db = 0;
    double margin_cap_db = 0; ///< The lower of the two. Margins above it count as equal.
    int common_receivers = 0;
    bool compares_sharing = false; ///< Both are sharing studies, so the margins are those against the deployments.

    /// These three have the columns id, margin_a_db, margin_b_db, change_db and cause, with the greatest change first.
    /// `moved` holds the other two as well.
    PlainTable newly_failing;
    PlainTable newly_passing;
    PlainTable moved;
    PlainTable added; ///< id, frequency_mhz, margin_db; as is `removed`.
    PlainTable removed;
    PlainTable changed;  ///< id, key, a, b.
    PlainTable maps;     ///< map, difference, cells, cells_differing, newly_failing, newly_passing, greatest_change_db.
    PlainTable inputs;   ///< role, file, difference.
    PlainTable settings; ///< key, a, b.

    std::array<const PlainTable*, 9> tables() const {
        return {&newly_failing, &newly_passing, &moved, &added, &removed, &changed, &maps, &inputs, &settings};
    }
    bool is_empty() const {
        return std::ranges::all_of(tables(), [](const PlainTable* table) { return table->rows() == 0; });
    }
};

struct CompareOptions {
    double threshold_db = 0.1;    ///< A margin has moved if it changes by more than this.
    std::filesystem::path output; ///< If given: a file ending in .xlsx, .csv, .html, .json or .txt.
    std::string language = "en";  ///< Of an HTML report.
};

/// Throws InputError or MachineError.
ResultDifferences compare_results(const std::filesystem::path& a, const std::filesystem::path& b,
                                  const CompareOptions& options = {});

} // namespace rikaku
