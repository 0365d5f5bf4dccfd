#include "rikaku/kernels/base/room.hpp"

#include <sys/mman.h>
#include <tbb/parallel_for.h>

#include <memory>

namespace rikaku {

void provide_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
    constexpr std::size_t piece_bytes = std::size_t{1} << 20U;
    if (std::align(piece_bytes, piece_bytes, start, bytes) != nullptr) {
        tbb::parallel_for(std::size_t{0}, bytes / piece_bytes, [&](std::size_t piece) {
            // Only advice: a refusal costs speed, nothing else.
            madvise(static_cast<char*>(start) + piece * piece_bytes, piece_bytes, MADV_POPULATE_WRITE);
        });
    }
#endif
}

} // namespace rikaku
