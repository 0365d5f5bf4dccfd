#pragma once

#include <sys/mman.h>

#include <memory>
#include <new>

namespace rikaku {

/// Zeroed memory for a large table that is read all over. Huge pages spare it most misses in the page table.
template <class T>
std::shared_ptr<T> huge_array(std::size_t count) {
    constexpr std::size_t page_bytes = std::size_t{2} << 20U;
    const std::size_t wanted = count * sizeof(T);
    const std::size_t bytes = wanted + 2 * page_bytes;
    void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
        throw std::bad_alloc();
    }
    if (wanted >= page_bytes) {
        madvise(start, bytes, MADV_HUGEPAGE); // Only advice: a refusal costs speed, nothing else.
    }
    void* aligned = start;
    std::size_t room = bytes;
    return {static_cast<T*>(std::align(page_bytes, wanted, aligned, room)), [=](T*) { munmap(start, bytes); }};
}

} // namespace rikaku
