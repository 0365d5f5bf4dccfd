#include "rikaku/results/chunks.hpp"

#include <libdeflate.h>
#include <tbb/parallel_for_each.h>

#include <cstring>
#include <memory>

namespace rikaku {

std::vector<PackedChunk> packed_chunks(const std::vector<int>& cells, int columns, int chunk_rows, int chunk_columns) {
    const int rows = static_cast<int>(cells.size() / columns);
    std::vector<PackedChunk> chunks;
    for (int row = 0; row < rows; row += chunk_rows) {
        for (int column = 0; column < columns; column += chunk_columns) {
            chunks.push_back({row, column});
        }
    }
    tbb::parallel_for_each(chunks, [&](PackedChunk& chunk) {
        const std::size_t count = std::size_t(chunk_rows) * chunk_columns;
        const std::size_t width = std::min(chunk_columns, columns - chunk.column);
        std::vector<char> shuffled(count * sizeof(int));
        for (std::size_t row = 0; row < std::size_t(std::min(chunk_rows, rows - chunk.row)); ++row) {
            const char* const from = reinterpret_cast<const char*>(&cells[(chunk.row + row) * columns + chunk.column]);
            for (std::size_t byte = 0; byte < sizeof(int); ++byte) {
                char* const to = &shuffled[byte * count + row * chunk_columns];
                for (std::size_t i = 0; i < width; ++i) {
                    to[i] = from[i * sizeof(int) + byte];
                }
            }
        }
        const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> packer(
            libdeflate_alloc_compressor(1), libdeflate_free_compressor);
        if (!packer) {
            throw std::bad_alloc();
        }
        chunk.bytes.resize(libdeflate_zlib_compress_bound(packer.get(), shuffled.size()));
        chunk.bytes.resize(libdeflate_zlib_compress(packer.get(), shuffled.data(), shuffled.size(), chunk.bytes.data(),
                                                    chunk.bytes.size()));
    });
    return chunks;
}

} // namespace rikaku
