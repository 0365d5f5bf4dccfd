#pragma once

#include <vector>

namespace rikaku {

/// A chunk of a window, as HDF5's shuffle and deflate filters would store it.
struct PackedChunk {
    int row = 0; ///< Of its first cell in the window, as is `column`.
    int column = 0;
    std::vector<char> bytes;
};

/// Cuts a window of four-byte cells into chunks, and packs them on all threads. The library would take one thread, and
/// zlib is a third as fast as libdeflate.
std::vector<PackedChunk> packed_chunks(const std::vector<int>& cells, int columns, int chunk_rows, int chunk_columns);

} // namespace rikaku
