#include "rikaku/terrain/sea.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {
namespace {

/// A run of cells that are all 0 m, all void or all outside.
struct WetRun {
    Range columns;
    float cell;
};

/// `line` is one row of a tile. Counting is faster than searching, because the compiler can use vectors for it.
bool has_wet_cell(const float* line) {
    int wet = 0;
    for (int i = 0; i < tile_size; ++i) {
        wet += int(line[i] <= 0);
    }
    return wet > 0;
}

/// The end of the run of dry cells, or of equal wet cells, that starts at `first` in one row of a tile.
int end_of_run(const float* line, int first) {
    const bool is_dry = line[first] > 0;
    int last = first + 1;
    while (last < tile_size && (is_dry ? line[last] > 0 : line[last] == line[first])) {
        ++last;
    }
    return last;
}

std::vector<WetRun> wet_runs(const Mosaic<float>& heights, int row) {
    std::vector<WetRun> runs;
    const auto add = [&](int column, int count, float cell) {
        if (cell != 0 && has_value(cell)) {
            return;
        }
        if (!runs.empty() && runs.back().columns.last == column && runs.back().cell == cell) {
            runs.back().columns.last += count;
        } else {
            runs.push_back({{column, column + count}, cell});
        }
    };
    for (int west = 0; west < heights.frame().columns; west += tile_size) {
        const int tile = heights.tile_of(west, row);
        if (const Mosaic<float>::Cells* cells = heights.cells(tile)) {
            const float* const line = &(*cells)[Mosaic<float>::place_in_tile(0, row)];
            for (int first = has_wet_cell(line) ? 0 : tile_size; first < tile_size;) {
                const int last = end_of_run(line, first);
                add(west + first, last - first, line[first]);
                first = last;
            }
        } else {
            add(west, tile_size, heights.uniform_value(tile));
        }
    }
    return runs;
}

/// Disjoint sets of runs.
class Waters {
public:
    explicit Waters(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

    std::size_t find(std::size_t run) {
        while (parent_[run] != run) {
            run = parent_[run] = parent_[parent_[run]];
        }
        return run;
    }
    void join(std::size_t a, std::size_t b) { parent_[find(a)] = find(b); }

private:
    std::vector<std::size_t> parent_;
};

void join_rows(const std::vector<WetRun>& upper, std::size_t first_upper, const std::vector<WetRun>& lower,
               std::size_t first_lower, Waters& waters) {
    for (std::size_t a = 0, b = 0; a < upper.size() && b < lower.size();) {
        if (upper[a].columns.first < lower[b].columns.last && lower[b].columns.first < upper[a].columns.last) {
            waters.join(first_upper + a, first_lower + b);
        }
        ++(upper[a].columns.last < lower[b].columns.last ? a : b);
    }
}

/// Joins the runs that touch, and those at the edge to the open sea.
Waters join_runs(const GridFrame& frame, const std::vector<std::vector<WetRun>>& runs,
                 const std::vector<std::size_t>& first_run) {
    Waters waters(first_run.back());
    for (int row = 0; row < frame.rows; ++row) {
        for (std::size_t i = 0; i < runs[row].size(); ++i) {
            const auto [columns, cell] = runs[row][i];
            if (cell == outside_cell || row == 0 || row == frame.rows - 1 || columns.first == 0 ||
                columns.last == frame.columns) {
                waters.join(first_run[row] + i, 0);
            }
            if (i > 0 && runs[row][i - 1].columns.last == columns.first) {
                waters.join(first_run[row] + i, first_run[row] + i - 1);
            }
        }
        if (row > 0) {
            join_rows(runs[row - 1], first_run[row - 1], runs[row], first_run[row], waters);
        }
    }
    return waters;
}

/// The lower of the heights at a run's two ends, if either is land or sea with a height.
float shore_m(const Mosaic<float>& heights, Range columns, int row) {
    float lowest_m = std::numeric_limits<float>::infinity();
    for (const int column : {columns.first - 1, columns.last}) {
        if (heights.contains(column, row) && has_value(heights.at(column, row))) {
            lowest_m = min(lowest_m, heights.at(column, row));
        }
    }
    return lowest_m;
}

} // namespace

Sea find_sea(const Mosaic<float>& heights) {
    const GridFrame& frame = heights.frame();
    std::vector<std::vector<WetRun>> runs(frame.rows);
    tbb::parallel_for(0, frame.rows, [&](int row) { runs[row] = wet_runs(heights, row); });
    std::vector<std::size_t> first_run{1}; // Set 0 is the open sea.
    for (const std::vector<WetRun>& in_row : runs) {
        first_run.push_back(first_run.back() + in_row.size());
    }

    Waters waters = join_runs(frame, runs, first_run);
    Sea sea{RowRuns(frame.rows), std::nullopt};
    float lowest_shore_m = std::numeric_limits<float>::infinity();
    for (int row = 0; row < frame.rows; ++row) {
        for (std::size_t i = 0; i < runs[row].size(); ++i) {
            const auto [columns, cell] = runs[row][i];
            if (cell == outside_cell || waters.find(first_run[row] + i) != waters.find(0)) {
                continue;
            }
            sea.cells[row].push_back(columns);
            if (cell == void_cell && shore_m(heights, columns, row) < lowest_shore_m) {
                lowest_shore_m = shore_m(heights, columns, row);
                sea.doubtful =
                    lowest_shore_m < coast_height_m ? std::nullopt : std::optional(frame.place_of(columns.first, row));
            }
        }
    }
    return sea;
}

} // namespace rikaku
