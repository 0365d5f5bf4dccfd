#include "rikaku/kernels/backends/device/emulated_memory.hpp"

#include "rikaku/kernels/base/span.hpp"

#include <cstring>
#include <map>
#include <mutex>
#include <stdexcept>

namespace rikaku::device {
namespace {

struct Allocations {
    std::mutex mutex;
    std::map<const char*, std::size_t, std::greater<>> sizes;
};

Allocations& allocations() {
    static Allocations instance;
    return instance;
}

bool is_allocated(const Span<const char>& span) {
    const std::scoped_lock lock(allocations().mutex);
    const auto block = allocations().sizes.lower_bound(span.data);
    const char* const end = span.data + span.size * span_item_bytes(span.tag);
    return block != allocations().sizes.end() && !std::less<>()(block->first + block->second, end);
}

} // namespace

void* allocate_emulated(std::size_t bytes) {
    void* const memory = ::operator new(bytes);
    const std::scoped_lock lock(allocations().mutex);
    allocations().sizes[static_cast<const char*>(memory)] = bytes;
    return memory;
}

void free_emulated(void* memory) noexcept {
    const std::scoped_lock lock(allocations().mutex);
    allocations().sizes.erase(static_cast<const char*>(memory));
    ::operator delete(memory);
}

void check_spans_in(const void* object, std::size_t bytes) {
    Span<const char> span;
    for (std::size_t at = 0; at + sizeof span <= bytes; at += alignof(Span<const char>)) {
        std::memcpy(&span, static_cast<const char*>(object) + at, sizeof span);
        if (is_span_tag(span.tag) && !span.empty() && !is_allocated(span)) {
            throw std::logic_error("a kernel was given an array that had not been uploaded");
        }
    }
}

} // namespace rikaku::device
