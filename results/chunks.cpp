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
        add_checksum(chunk.bytes);
    });
    return chunks;
}

std::uint32_t fletcher32(std::span<const char> bytes) {
    constexpr std::size_t block_words = 256; // So few that a block's sums fit 32 bits.
    constexpr std::uint64_t modulus = 65535;
    const auto* const data = reinterpret_cast<const unsigned char*>(bytes.data());
    const std::size_t words = bytes.size() / 2;
    std::uint64_t sum = 0;
    std::uint64_t sum_of_sums = 0;
    // The library's sums wrap to 65535, and are 0 only if all words are.
    const auto wrapped = [](std::uint64_t value) { return value == 0 ? 0 : (value - 1) % modulus + 1; };
    for (std::size_t first = 0; first < words; first += block_words) {
        const auto count = static_cast<std::uint32_t>(std::min(block_words, words - first));
        std::uint32_t own = 0;
        std::uint32_t weighted = 0;
        for (std::uint32_t i = 0; i < count; ++i) {
            const std::uint32_t word = (std::uint32_t{data[2 * (first + i)]} << 8U) | data[2 * (first + i) + 1];
            own += word;
            weighted += (count - i) * word;
        }
        sum_of_sums = wrapped(sum_of_sums + count * sum + weighted);
        sum = wrapped(sum + own);
    }
    if (bytes.size() % 2 != 0) {
        sum = wrapped(sum + (std::uint32_t{data[bytes.size() - 1]} << 8U));
        sum_of_sums = wrapped(sum_of_sums + sum);
    }
    return static_cast<std::uint32_t>((sum_of_sums << 16U) | sum);
}

void add_checksum(std::vector<char>& bytes) {
    const std::uint32_t checksum = fletcher32(bytes);
    for (unsigned shift = 0; shift < 32; shift += 8) {
        bytes.push_back(static_cast<char>(checksum >> shift));
    }
}

bool has_right_checksum(std::span<const char> bytes) {
    std::uint32_t stored = 0;
    for (const char byte : bytes.last(std::min<std::size_t>(4, bytes.size()))) {
        stored = (stored >> 8U) | (std::uint32_t{static_cast<unsigned char>(byte)} << 24U);
    }
    return bytes.size() > 4 && stored == fletcher32(bytes.first(bytes.size() - 4));
}

void TextChecksum::add(const char* text) { crc_ = libdeflate_crc32(crc_, text, std::strlen(text) + 1); }

} // namespace rikaku
