#pragma once

// How a translated kernel reads and writes memory.
//
// A device address is a slot number above a 48-bit offset. Each allocation has a slot, which holds its bounds. No such
// address is valid on the host, and a host address falls into slot 0, which is empty. So neither side can use the
// other's pointers.

#include "kernel.hpp"

#include <atomic>
#include <cstring>

namespace ptx {

enum class Space : std::uint8_t { global, shared, local, param };
enum class Order : std::uint8_t { plain, atomic };

inline constexpr unsigned offset_bits = 48;
inline constexpr std::uint64_t slot_count = std::uint64_t{1} << (64 - offset_bits);

constexpr std::uint64_t slot_of(std::uint64_t address) { return address >> offset_bits; }
constexpr std::uint64_t offset_of(std::uint64_t address) { return address % (std::uint64_t{1} << offset_bits); }
/// Where a space begins among the generic addresses. Slots 1 to 3 are kept for these.
constexpr std::uint64_t window_of(Space space) { return std::uint64_t(space) << offset_bits; }

/// Device bytes are stored exclusive-or this pattern. Fresh pages are zero, so memory that was never written reads as
/// rubbish, as on a GPU, and yet a large allocation costs nothing until it is used.
inline constexpr std::uint64_t rubbish = 0xCDCD'CDCD'CDCD'CDCD;

/// Turns a value into its stored form, or back.
template <class T>
T scrambled(T value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    bits ^= rubbish;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

struct Access {
    std::uint32_t size;
    bool writes;
    Order order;
};

/// Finds memory that the quick check did not pass, and looks for a race there. Throws KernelFault if the access is
/// wrong.
[[gnu::cold]] std::byte* locate_slowly(const Thread& thread, std::uint64_t generic_address, Access access);
[[noreturn]] void trap(const Thread& thread);
/// Throws KernelFault if another block has failed, since a thread may be waiting for that block.
void leave_if_failed(const Thread& thread);
void pause_thread();

template <Space space>
[[gnu::always_inline]] inline std::byte* locate(const Thread& thread, std::uint64_t address, Access access) {
    const Region* region = &thread.local;
    if constexpr (space == Space::global) {
        region = &thread.block->quick_global[slot_of(address)];
    } else if constexpr (space == Space::shared) {
        region = &thread.block->quick_shared;
    } else if constexpr (space == Space::param) {
        region = &thread.block->parameters;
    }
    if (region->holds(offset_of(address), access.size) && address % access.size == 0) [[likely]] {
        return region->bytes + offset_of(address);
    }
    return locate_slowly(thread, window_of(space) + address, access);
}

template <class T, int count>
struct alignas(sizeof(T) * count) Vector {
    T items[count]; // NOLINT(modernize-avoid-c-arrays): std::array makes the translated kernels slow to compile.

    [[gnu::always_inline]] void scramble() {
#pragma GCC unroll 4
        for (T& item : items) {
            item = scrambled(item);
        }
    }
};

template <Space space, Order order, class T, int count>
[[gnu::always_inline]] inline Vector<T, count> load(const Thread& thread, std::uint64_t address) {
    Vector<T, count> values{};
    auto* const place =
        reinterpret_cast<Vector<T, count>*>(locate<space>(thread, address, {sizeof values, false, order}));
    if constexpr (order == Order::atomic) {
        leave_if_failed(thread);
        values = std::atomic_ref(*place).load();
    } else {
        values = *place;
    }
    values.scramble();
    return values;
}

template <Space space, Order order, class T, int count>
[[gnu::always_inline]] inline void store(const Thread& thread, std::uint64_t address, Vector<T, count> values) {
    auto* const place =
        reinterpret_cast<Vector<T, count>*>(locate<space>(thread, address, {sizeof values, true, order}));
    values.scramble();
    if constexpr (order == Order::atomic) {
        std::atomic_ref(*place).store(values, std::memory_order_release);
    } else {
        *place = values;
    }
}

/// An atomic read, change and write. It returns the old value.
template <Space space, class T, class Change>
T update(const Thread& thread, std::uint64_t address, const Change& change) {
    const std::atomic_ref place(
        *reinterpret_cast<T*>(locate<space>(thread, address, {sizeof(T), true, Order::atomic})));
    T stored = place.load();
    while (!place.compare_exchange_weak(stored, scrambled(T(change(scrambled(stored)))))) {
    }
    return scrambled(stored);
}

} // namespace ptx
