#include "rikaku/terrain/terrain_file.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/huge_pages.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <tbb/parallel_reduce.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <sstream>

namespace rikaku {
namespace {

constexpr std::uint64_t most_warning_bytes = std::uint64_t{16} << 20U;

/// The arrays follow, in the order of `arrays_of`, and then the warnings, as four texts each. A zero ends a text.
struct TerrainHeader {
    GridFrame frame;
    GridFrame floor_frame;
    float floor_reach_km;
    std::array<std::uint32_t, 5> sizes;
    std::uint64_t warning_bytes;
    std::uint64_t checksum; ///< Of the frames and the arrays.
};

std::array<Span<const int>, 5> arrays_of(const TerrainView& terrain) {
    return {terrain.ground.block_of_tile, terrain.ground.cells, terrain.clutter.block_of_tile, terrain.clutter.cells,
            terrain.floor.pairs};
}

std::string_view raw_view(const void* data, std::size_t bytes) { return {static_cast<const char*>(data), bytes}; }

/// Fletcher's two sums, piece by piece. The words are copied on the way if there is a `copy`.
std::uint64_t checksum_of(Span<const int> words, int* copy = nullptr) {
    constexpr std::size_t piece = std::size_t{1} << 19U;
    const auto add_pieces = [&](const tbb::blocked_range<std::size_t>& pieces, std::uint64_t sum) {
        for (std::size_t first = pieces.begin() * piece; first < pieces.end() * piece; first += piece) {
            const auto last = min<std::size_t>(first + piece, words.size);
            std::uint64_t plain = 0;
            std::uint64_t running = 0;
            for (std::size_t i = first; i < last; ++i) {
                running += plain += static_cast<std::uint32_t>(words[i]);
            }
            sum += (plain + (running << 20U)) * (2 * first + 1);
            if (copy != nullptr) {
                std::copy(words.begin() + first, words.begin() + last, copy + first);
            }
        }
        return sum;
    };
    return tbb::parallel_reduce(tbb::blocked_range<std::size_t>(0, (words.size + piece - 1) / piece), std::uint64_t{0},
                                add_pieces, std::plus());
}

std::uint64_t checksum_of(TerrainHeader header) {
    header.checksum = 0;
    const auto words = std::bit_cast<std::array<int, sizeof header / sizeof(int)>>(header);
    return checksum_of(span_of(words));
}

/// Whether every place of the frame leads to a whole block of cells.
bool fits_frame(const GridFrame& frame, const TileView& tiles) {
    const auto is_side = [](int cells) { return cells > 0 && cells % tile_size == 0; };
    const auto is_scale = [](double per_deg) { return per_deg > 1e-3 && per_deg < 1e9; };
    const auto has_block = [&](int start) {
        return start >= 0 && std::int64_t{start} + block_cells <= tiles.cells.size;
    };
    return is_side(frame.columns) && is_side(frame.rows) && is_scale(frame.columns_per_deg) &&
           is_scale(frame.rows_per_deg) && abs(frame.first_centre.lat_deg) + abs(frame.first_centre.lon_deg) < 1e6 &&
           std::int64_t{frame.columns / tile_size} * (frame.rows / tile_size) == tiles.block_of_tile.size &&
           std::ranges::all_of(tiles.block_of_tile, has_block);
}

} // namespace

void write_terrain(const Terrain& terrain, const std::function<void(std::string_view)>& append) {
    const std::array<Span<const int>, 5> arrays = arrays_of(terrain.view());
    std::string warnings;
    for (const Finding& warning : terrain.warnings) {
        for (const std::string* text : {&warning.rule, &warning.file, &warning.message, &warning.message_ja}) {
            warnings.append(*text).push_back('\0');
        }
    }
    TerrainHeader header{terrain.frame, terrain.floor.view.frame, terrain.floor.view.reach_km, {}, warnings.size(), 0};
    std::ranges::transform(arrays, header.sizes.begin(), &Span<const int>::size);
    header.checksum = checksum_of(header);
    std::ranges::for_each(arrays, [&](Span<const int> array) { header.checksum += checksum_of(array); });
    append(raw_view(&header, sizeof header));
    for (const Span<const int>& array : arrays) {
        append(raw_view(array.data, array.size * sizeof(int)));
    }
    append(warnings);
}

Terrain map_terrain(const std::filesystem::path& file, bool whole) {
    const auto failure = [&](const std::string& cause) {
        return MachineError(fmt::format("{}: cannot read the prepared terrain: {}{}", file.string(), cause,
                                        whole ? "" : "; every rank must see the output's folder"));
    };
    const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        throw failure(std::generic_category().message(errno));
    }
    const auto bytes = static_cast<std::size_t>(lseek(descriptor, 0, SEEK_END));
    void* const start = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, descriptor, 0);
    const int error = errno;
    close(descriptor);
    if (start == MAP_FAILED) {
        throw failure(std::generic_category().message(error));
    }
    const std::shared_ptr<void> mapping(start, [bytes](void* memory) { munmap(memory, bytes); });

    TerrainHeader header{};
    std::memcpy(&header, start, min(bytes, sizeof header));
    const std::size_t cell_bytes =
        sizeof(int) * std::accumulate(header.sizes.begin(), header.sizes.end(), std::size_t{0});
    if (header.warning_bytes > most_warning_bytes || bytes != sizeof header + cell_bytes + header.warning_bytes) {
        throw failure("it is not whole");
    }
    const std::shared_ptr<int> copy = whole ? huge_array<int>(cell_bytes / sizeof(int)) : nullptr;
    const int* const cells = static_cast<const int*>(start) + sizeof header / sizeof(int);
    std::array<Span<const int>, 5> arrays;
    std::uint64_t checksum = checksum_of(header);
    for (std::size_t i = 0, at = 0; i < arrays.size(); at += header.sizes[i++]) {
        arrays[i] = {(whole ? copy.get() : cells) + at, header.sizes[i]};
        checksum += whole ? checksum_of({cells + at, header.sizes[i]}, copy.get() + at) : 0;
    }
    const bool has_no_clutter = arrays[2].empty() && arrays[3].empty();
    const bool floor_fits = arrays[4].empty() || header.floor_frame.cell_count() == arrays[4].size;
    if ((whole && checksum != header.checksum) || !floor_fits || !fits_frame(header.frame, {arrays[0], arrays[1]}) ||
        !(has_no_clutter || fits_frame(header.frame, {arrays[2], arrays[3]}))) {
        throw failure("it is damaged");
    }
    const std::shared_ptr<void> owner = whole ? copy : mapping;
    Terrain terrain{header.frame, TileGrid({arrays[0], arrays[1]}, owner), TileGrid({arrays[2], arrays[3]}, owner)};
    terrain.floor = {{header.floor_frame, arrays[4], header.floor_reach_km}, owner};
    const std::size_t words = cell_bytes / sizeof(int);
    std::istringstream warnings(std::string(raw_view(cells + words, header.warning_bytes)));
    for (Finding warning{.is_breach = false}; std::getline(warnings, warning.rule, '\0');) {
        for (std::string* text : {&warning.file, &warning.message, &warning.message_ja}) {
            std::getline(warnings, *text, '\0');
        }
        terrain.warnings.push_back(warning);
    }
    if (!whole) {
        terrain.release = [mapping, bytes] { madvise(mapping.get(), bytes, MADV_DONTNEED); };
    }
    return terrain;
}

} // namespace rikaku
