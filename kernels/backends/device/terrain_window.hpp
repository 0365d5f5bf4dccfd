#pragma once

// The terrain on a device. If it is streamed, the device holds only tiles that recent paths have crossed.

#include "rikaku/kernels/backends/device/device_arrays.hpp"
#include "rikaku/kernels/backends/device/executors.hpp"
#include "rikaku/kernels/pairs/budget.hpp"

#include <thrust/fill.h>

#include <algorithm>

namespace rikaku::device {

/// Marks every tile that a path's samples can lie in, and a few more.
struct MarkTiles {
    GridFrame frame;
    Span<const PairPath> paths;
    Span<int> marks;

    /// No more cells are crossed than this.
    RIKAKU_HOST_DEVICE static float span_in_cells(const TrackAxis& axis) {
        float cells = 0;
        for (int power = 1; power < 6; ++power) {
            cells += float(power) * abs(axis.terms[power]);
        }
        return cells;
    }

    RIKAKU_HOST_DEVICE static Range tiles_along(const TrackAxis& axis, float from, float to, int cells) {
        constexpr int spare_cells = 3; // For rounding, and for the track's bend within a piece.
        const int start = axis.origin + to_int(floor(axis.offset_at(from)));
        const int end = axis.origin + to_int(floor(axis.offset_at(to)));
        return {clamp(min(start, end) - spare_cells, 0, cells - 1) >> tile_shift,
                (clamp(max(start, end) + spare_cells, 0, cells - 1) >> tile_shift) + 1};
    }

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        constexpr float cells_per_piece = 16;
        if (!paths[index].needs_scan()) {
            return;
        }
        const Track& track = paths[index].track;
        const int pieces = 1 + to_int(max(span_in_cells(track.column), span_in_cells(track.row)) / cells_per_piece);
        for (int piece = 0; piece < pieces; ++piece) {
            const float from = float(piece) / float(pieces);
            const float to = float(piece + 1) / float(pieces);
            const Range columns = tiles_along(track.column, from, to, frame.columns);
            const Range rows = tiles_along(track.row, from, to, frame.rows);
            for (int row = rows.first; row < rows.last; ++row) {
                for (int column = columns.first; column < columns.last; ++column) {
                    store_racing(marks[row * (frame.columns >> tile_shift) + column], 1);
                }
            }
        }
    }
};

/// Some of one grid's blocks of cells. When there is no room for more, it begins again with those that are needed.
template <class Platform>
class TileWindow {
public:
    TileWindow(const TileView& whole, double share)
        : whole_(whole), place_of_block_(whole.cells.size / block_cells, absent),
          most_blocks_(static_cast<std::size_t>(share * double(place_of_block_.size()))) {}

    TileView view() { return {table_.view(), cells_.view()}; }

    /// Gives false, having done nothing, if the tiles exceed its share. With `insists`, it makes room instead.
    bool admit(const std::vector<int>& marks, bool insists) {
        std::vector<int> needed;
        for (std::size_t tile = 0; tile < whole_.block_of_tile.size; ++tile) {
            if (marks[tile] != 0) {
                needed.push_back(whole_.block_of_tile[tile] / block_cells);
            }
        }
        std::ranges::sort(needed);
        needed.erase(std::ranges::unique(needed).begin(), needed.end());
        const auto is_there = [&](int block) { return place_of_block_[block] != absent; };
        const std::size_t missing = needed.size() - std::ranges::count_if(needed, is_there);
        if (used_ + missing > capacity_) {
            if (needed.size() > most_blocks_ && !insists) {
                return false;
            }
            capacity_ = max(needed.size(), min(most_blocks_, max(capacity_, 4 * needed.size())));
            cells_.resize(capacity_ * block_cells);
            std::ranges::fill(place_of_block_, absent);
            used_ = 0;
        }
        std::erase_if(needed, is_there);
        if (!needed.empty()) {
            upload(needed);
        }
        return true;
    }

private:
    static constexpr int absent = -1;

    void upload(const std::vector<int>& blocks) {
        constexpr std::size_t staged_blocks = 1024;
        std::vector<int> staged;
        for (std::size_t first = 0; first < blocks.size(); first += staged_blocks) {
            const auto start = static_cast<std::ptrdiff_t>(used_ * block_cells);
            staged.clear();
            for (std::size_t i = first; i < min(blocks.size(), first + staged_blocks); ++i) {
                const int* const cells = &whole_.cells[std::size_t(blocks[i]) * block_cells];
                staged.insert(staged.end(), cells, cells + block_cells);
                place_of_block_[blocks[i]] = static_cast<int>(used_++);
            }
            thrust::copy(staged.data(), staged.data() + staged.size(), cells_.begin() + start);
        }
        staged.resize(whole_.block_of_tile.size);
        std::ranges::transform(whole_.block_of_tile, staged.begin(),
                               [&](int start) { return max(0, place_of_block_[start / block_cells]) * block_cells; });
        table_.upload(staged.data(), staged.size());
    }

    TileView whole_;
    std::vector<int> place_of_block_;
    std::size_t most_blocks_;
    std::size_t capacity_ = 0;
    std::size_t used_ = 0;
    Array<Platform, int> table_;
    Array<Platform, int> cells_;
};

template <class Platform>
class TerrainWindow {
public:
    /// The host's terrain must outlive it. It is streamed if it exceeds `most_bytes`, or in any case if `on_demand`.
    TerrainWindow(const TerrainView& whole, std::size_t most_bytes, bool on_demand)
        : view_(whole), whole_bytes_((std::size_t{whole.ground.cells.size} + whole.clutter.cells.size) * sizeof(int)),
          share_(min(1.0, double(most_bytes) / double(whole_bytes_))), is_streamed_(on_demand || share_ < 1),
          ground_(whole.ground, share_), clutter_(whole.clutter, share_) {
        if (!is_streamed_) {
            for (TileView* tiles : {&view_.ground, &view_.clutter}) {
                uploads_(tiles->block_of_tile);
                uploads_(tiles->cells);
            }
        }
    }

    /// Device memory that it may yet take.
    std::size_t reserved_bytes() const { return is_streamed_ ? std::size_t(share_ * double(whole_bytes_)) : 0; }

    /// Calls `scan(terrain, range)` for one range of the paths after another, with the terrain under them in place.
    template <class Scan>
    void for_each_part(Span<const PairPath> paths, const Scan& scan) {
        const int count = static_cast<int>(paths.size);
        for (int first = 0, size = count; first < count;) {
            size = min(size, count - first);
            if (!is_streamed_ || admit({&paths[first], static_cast<std::uint32_t>(size)})) {
                scan(view_, Range{first, first + size});
                first += size;
                size *= 2;
            } else {
                size /= 2;
            }
        }
    }

private:
    bool admit(Span<const PairPath> paths) {
        marks_.resize(std::size_t(view_.frame.columns >> tile_shift) * (view_.frame.rows >> tile_shift));
        thrust::fill(marks_.begin(), marks_.end(), 0);
        Platform::launch(static_cast<int>(paths.size), MarkTiles{view_.frame, paths, marks_.span()});
        std::vector<int> marks;
        marks_.append_to(marks);
        const bool fits = ground_.admit(marks, paths.size == 1) && clutter_.admit(marks, paths.size == 1);
        view_.ground = ground_.view();
        view_.clutter = clutter_.view();
        return fits;
    }

    TerrainView view_;
    std::size_t whole_bytes_;
    double share_;
    bool is_streamed_;
    Uploader<Platform> uploads_;
    TileWindow<Platform> ground_;
    TileWindow<Platform> clutter_;
    Array<Platform, int> marks_;
};

} // namespace rikaku::device
