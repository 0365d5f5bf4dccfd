#include "rikaku/terrain/mosaic.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace rikaku {
namespace {

template <class Visit>
void for_each_neighbour(const Mosaic<float>& values, CellPlace place, const Visit& visit) {
    for (int row = place.row - 1; row <= place.row + 1; ++row) {
        for (int column = place.column - 1; column <= place.column + 1; ++column) {
            if (values.contains(column, row) && (column != place.column || row != place.row)) {
                visit(CellPlace{column, row}, values.at(column, row));
            }
        }
    }
}

std::optional<float> neighbours_mean(const Mosaic<float>& values, CellPlace place) {
    double sum = 0;
    int count = 0;
    for_each_neighbour(values, place, [&](CellPlace, float value) {
        if (has_value(value)) {
            sum += value;
            ++count;
        }
    });
    return count == 0 ? std::nullopt : std::optional(float(sum / count));
}

/// Sets each place that has a known neighbour, all at once, and keeps only those places.
void fill_ring(Mosaic<float>& values, std::vector<CellPlace>& ring) {
    std::vector<std::pair<CellPlace, float>> means;
    for (const CellPlace place : ring) {
        if (const std::optional<float> mean = neighbours_mean(values, place)) {
            means.emplace_back(place, *mean);
        }
    }
    ring.clear();
    for (const auto& [place, mean] : means) {
        values.set(place.column, place.row, mean);
        ring.push_back(place);
    }
}

bool is_all_outside(const Mosaic<float>& values, int tile) {
    return values.cells(tile) == nullptr && values.uniform_value(tile) == outside_cell;
}

bool borders_on_values(const Mosaic<float>& values, CellPlace corner) {
    for (int row = corner.row - tile_size; row <= corner.row + tile_size; row += tile_size) {
        for (int column = corner.column - tile_size; column <= corner.column + tile_size; column += tile_size) {
            if (values.contains(column, row) && !is_all_outside(values, values.tile_of(column, row))) {
                return true;
            }
        }
    }
    return false;
}

void add_outside_cells(const Mosaic<float>& values, int tile, std::vector<CellPlace>& places) {
    const CellPlace corner = values.corner_of(tile);
    const Mosaic<float>::Cells* cells = values.cells(tile);
    if (cells != nullptr) {
        for (int i = 0; i < tile_size * tile_size; ++i) {
            if ((*cells)[i] == outside_cell) {
                places.push_back({corner.column + i % tile_size, corner.row + i / tile_size});
            }
        }
    } else if (is_all_outside(values, tile) && borders_on_values(values, corner)) {
        for (int i = 0; i < tile_size; ++i) {
            for (const int side : {0, tile_size - 1}) {
                places.push_back({corner.column + i, corner.row + side});
                places.push_back({corner.column + side, corner.row + i});
            }
        }
    }
}

} // namespace

void fill_voids(Mosaic<float>& values, const std::vector<CellPlace>& places) {
    constexpr float queued_cell = -1.5e30F;
    std::vector<CellPlace> ring = places;
    while (!ring.empty()) {
        fill_ring(values, ring);
        std::vector<CellPlace> next;
        for (const CellPlace place : ring) {
            for_each_neighbour(values, place, [&](CellPlace neighbour, float value) {
                if (value == void_cell) {
                    values.set(neighbour.column, neighbour.row, queued_cell);
                    next.push_back(neighbour);
                }
            });
        }
        ring = std::move(next);
    }
}

std::vector<CellPlace> extend_edges(Mosaic<float>& values) {
    std::vector<CellPlace> edge;
    for (int tile = 0; tile < values.tile_count(); ++tile) {
        add_outside_cells(values, tile, edge);
    }
    fill_ring(values, edge);
    return edge;
}

} // namespace rikaku
