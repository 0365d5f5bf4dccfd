#include "rikaku/terrain/terrain_file.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <numeric>

namespace rikaku {
namespace {

/// The arrays follow, in the order of `arrays_of`.
struct TerrainHeader {
    GridFrame frame;
    std::array<std::uint32_t, 4> sizes;
};

std::array<Span<const int>, 4> arrays_of(const TerrainView& terrain) {
    return {terrain.ground.block_of_tile, terrain.ground.cells, terrain.cover.block_of_tile, terrain.cover.cells};
}

std::string_view raw_view(const void* data, std::size_t bytes) { return {static_cast<const char*>(data), bytes}; }

} // namespace

void write_terrain(const TerrainView& terrain, const std::function<void(std::string_view)>& append) {
    const std::array<Span<const int>, 4> arrays = arrays_of(terrain);
    TerrainHeader header{terrain.frame, {}};
    std::ranges::transform(arrays, header.sizes.begin(), &Span<const int>::size);
    append(raw_view(&header, sizeof header));
    for (const Span<const int>& array : arrays) {
        append(raw_view(array.data, array.size * sizeof(int)));
    }
}

Terrain map_terrain(const std::filesystem::path& file) {
    const auto failure = [&](const std::string& cause) {
        return MachineError(fmt::format(
            "{}: cannot read the prepared terrain: {}; every rank must see the output's folder", file.string(), cause));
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
    if (bytes !=
        sizeof header + sizeof(int) * std::accumulate(header.sizes.begin(), header.sizes.end(), std::size_t{0})) {
        throw failure("it is not whole");
    }
    std::array<Span<const int>, 4> arrays;
    const int* next = static_cast<const int*>(start) + sizeof header / sizeof(int);
    for (std::size_t i = 0; i < arrays.size(); next += header.sizes[i++]) {
        arrays[i] = {next, header.sizes[i]};
    }
    Terrain terrain{header.frame, TileGrid({arrays[0], arrays[1]}, mapping), TileGrid({arrays[2], arrays[3]}, mapping)};
    terrain.release = [mapping, bytes] { madvise(mapping.get(), bytes, MADV_DONTNEED); };
    return terrain;
}

} // namespace rikaku
