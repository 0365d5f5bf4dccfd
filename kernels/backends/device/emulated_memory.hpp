#pragma once

// A host pointer in a kernel's arguments would work on the CPU and crash on a GPU. So the emulated back
// end keeps a list of what it has allocated as device memory, and checks every launch against it.

#include <cstddef>
#include <type_traits>

namespace rikaku::device {

void* allocate_emulated(std::size_t bytes);
void free_emulated(void* memory) noexcept;

/// Throws std::logic_error if the bytes hold a `Span` that points outside emulated device memory.
void check_spans_in(const void* object, std::size_t bytes);

template <class Executor>
void check_uploaded(Executor executor) {
    static_assert(std::is_trivially_copyable_v<Executor>, "a kernel's arguments are copied as bytes");
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&executor); // Padding may hold the remains of a span.
#endif
    check_spans_in(&executor, sizeof executor);
}

} // namespace rikaku::device
