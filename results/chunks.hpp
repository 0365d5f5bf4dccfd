#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace rikaku {

/// A chunk of a window, as HDF5's shuffle, deflate and Fletcher-32 filters would store it.
struct PackedChunk {
    int row = 0; ///< Of its first cell in the window, as is `column`.
    int column = 0;
    std::vector<char> bytes;
};

/// Cuts a window of four-byte cells into chunks, and packs them on all threads. The library would take one thread, and
/// zlib is a third as fast as libdeflate.
std::vector<PackedChunk> packed_chunks(const std::vector<int>& cells, int columns, int chunk_rows, int chunk_columns);

/// HDF5's Fletcher-32 checksum, several times as fast as the library's own.
std::uint32_t fletcher32(std::span<const char> bytes);
/// Adds it behind the bytes, as HDF5's filter does.
void add_checksum(std::vector<char>& bytes);
bool has_right_checksum(std::span<const char> bytes);

/// HDF5 has no checksum for texts of varying length, so rikaku stores their CRC-32 beside them.
class TextChecksum {
public:
    static constexpr const char* attribute = "crc32";
    /// The texts among the attributes of the root that it covers, in this order.
    static constexpr std::array<const char*, 5> of_root{"title", "scenario", "summary", "summary_text", "input_hashes"};

    /// The text counts up to its first null.
    void add(const char* text);
    std::int64_t value() const { return crc_; }

private:
    std::uint32_t crc_ = 0;
};

} // namespace rikaku
