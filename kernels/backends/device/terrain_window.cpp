#include "rikaku/kernels/backends/device/terrain_window.hpp"

#include <algorithm>

namespace rikaku::device {

TileWindow::TileWindow(Device& device, const TileView& whole, double share)
    : device_(&device), whole_(whole), place_of_block_(whole.cells.size / block_cells, absent) {
    make_room(static_cast<std::size_t>(share * double(place_of_block_.size())));
}

void TileWindow::make_room(std::size_t blocks) {
    const auto lay_out = [&](Arena arena) {
        table_ = arena.take<int>(whole_.block_of_tile.size);
        cells_ = arena.take<int>(blocks * block_cells);
        return arena.used();
    };
    buffer_ = {};
    buffer_ = device_->allocate(lay_out({}));
    lay_out(Arena(buffer_));
}

bool TileWindow::admit(const std::vector<int>& marks, bool insists) {
    std::vector<int> needed;
    for (std::size_t tile = 0; tile < whole_.block_of_tile.size; ++tile) {
        if (marks[tile] != 0) {
            needed.push_back(whole_.block_of_tile[tile] / block_cells);
        }
    }
    std::ranges::sort(needed);
    needed.erase(std::ranges::unique(needed).begin(), needed.end());
    const auto is_there = [&](int block) { return place_of_block_[block] != absent; };
    const std::size_t capacity = cells_.size / block_cells;
    if (used_ + needed.size() - std::ranges::count_if(needed, is_there) > capacity) {
        if (needed.size() > capacity) {
            if (!insists) {
                return false;
            }
            make_room(needed.size());
        }
        std::ranges::fill(place_of_block_, absent);
        used_ = 0;
    }
    std::erase_if(needed, is_there);
    if (!needed.empty()) {
        upload(needed);
    }
    return true;
}

void TileWindow::upload(const std::vector<int>& blocks) {
    constexpr std::size_t staged_blocks = 1024;
    std::vector<int> staged;
    for (std::size_t first = 0; first < blocks.size(); first += staged_blocks) {
        const std::size_t start = used_ * block_cells;
        staged.clear();
        for (std::size_t i = first; i < min(blocks.size(), first + staged_blocks); ++i) {
            const int* const cells = &whole_.cells[std::size_t(blocks[i]) * block_cells];
            staged.insert(staged.end(), cells, cells + block_cells);
            place_of_block_[blocks[i]] = static_cast<int>(used_++);
        }
        device_->upload(cells_.part(start, staged.size()), staged.data());
    }
    staged.resize(whole_.block_of_tile.size);
    std::ranges::transform(whole_.block_of_tile, staged.begin(),
                           [&](int start) { return max(0, place_of_block_[start / block_cells]) * block_cells; });
    device_->upload(table_, staged.data());
}

void TerrainWindow::load() {
    if (buffer_.memory) {
        return;
    }
    const DeviceOptions& options = device_->options();
    const std::size_t whole_bytes = (std::size_t{whole_.ground.cells.size} + whole_.clutter.cells.size) * sizeof(int);
    const std::size_t most_bytes = options.terrain_bytes.value_or(device_->spare_bytes() / 2);
    view_ = whole_;
    if (whole_bytes <= most_bytes && !options.terrain_on_demand) {
        buffer_ = device_->upload_spans([&](auto& visit) {
            for (TileView* tiles : {&view_.ground, &view_.clutter}) {
                visit(tiles->block_of_tile);
                visit(tiles->cells);
            }
            visit(view_.floor.pairs);
        });
        return;
    }
    const double share = min(1.0, double(most_bytes) / double(whole_bytes));
    streams_ = std::make_unique<Streams>(Streams{{*device_, whole_.ground, share}, {*device_, whole_.clutter, share}});
    floor_buffer_ = device_->upload_spans([&](auto& visit) { visit(view_.floor.pairs); });
    Arena measure;
    measure.take<int>(whole_.ground.block_of_tile.size);
    buffer_ = device_->allocate(measure.used());
    marks_ = Arena(buffer_).take<int>(whole_.ground.block_of_tile.size);
}

bool TerrainWindow::admit(const std::vector<int>& marks, bool insists) {
    const bool fits = streams_->ground.admit(marks, insists) && streams_->clutter.admit(marks, insists);
    view_.ground = streams_->ground.view();
    view_.clutter = streams_->clutter.view();
    return fits;
}

} // namespace rikaku::device
