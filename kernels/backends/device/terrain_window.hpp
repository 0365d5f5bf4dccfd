#pragma once

// The terrain on a device. If it is streamed, the device holds only the tiles that recent paths have crossed.

#include "rikaku/kernels/backends/device/device.hpp"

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
class TileWindow {
public:
    /// It takes room for that share of the blocks.
    TileWindow(Device& device, const TileView& whole, double share);

    TileView view() const { return {table_.view(), cells_.view()}; }

    /// Sends the marked tiles. If they exceed its room it does nothing and returns false, unless it `insists`.
    bool admit(const std::vector<int>& marks, bool insists);

private:
    static constexpr int absent = -1;

    void make_room(std::size_t blocks);
    void upload(const std::vector<int>& blocks);

    Device* device_;
    TileView whole_;
    std::vector<int> place_of_block_;
    std::size_t used_ = 0;
    Buffer buffer_;
    Span<int> table_;
    Span<int> cells_;
};

/// A terrain's place on a device. Nothing is sent until the first scan. The host's terrain must outlive it.
class TerrainWindow {
public:
    TerrainWindow(std::shared_ptr<Device> device, const TerrainView& whole)
        : device_(std::move(device)), whole_(whole) {}

    bool holds(const TerrainView& terrain) const { return terrain.ground.cells.data == whole_.ground.cells.data; }

    /// Sends the whole terrain if it may and can, or else takes the room for streaming it. Later calls do nothing.
    void load();
    /// The floor is always whole on the device.
    const FloorView& floor() const { return view_.floor; }

    /// Calls `scan(terrain, first, extent)` for one stretch of the paths after another, with their terrain in place.
    template <class Platform, class Scan>
    void for_each_part(Platform& platform, Span<const PairPath> paths, const Extent& extent, const Scan& scan) {
        if (!streams_) {
            scan(view_, 0, extent);
            return;
        }
        const int count = extent.counted.empty() ? extent.most : min(extent.most, platform.download(extent.counted)[0]);
        for (int first = 0, size = count; first < count;) {
            size = min(size, count - first);
            platform.clear(marks_);
            platform.launch({size}, MarkTiles{view_.frame, paths.part(first, size), marks_});
            if (admit(platform.download(marks_), size == 1)) {
                scan(view_, first, Extent{size});
                first += size;
                size *= 2;
            } else {
                size /= 2;
            }
        }
    }

private:
    struct Streams {
        TileWindow ground;
        TileWindow clutter;
    };

    bool admit(const std::vector<int>& marks, bool insists);

    std::shared_ptr<Device> device_;
    TerrainView whole_;
    TerrainView view_;
    Buffer buffer_; ///< The whole terrain, or the marks if it is streamed.
    Buffer floor_buffer_;
    Span<int> marks_;
    std::unique_ptr<Streams> streams_;
};

} // namespace rikaku::device
