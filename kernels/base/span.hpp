#pragma once

#include "rikaku/kernels/base/portability.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace rikaku {

/// A span's tag is this mark above the size of one item. No index and no finite float has these upper bits.
inline constexpr std::uint32_t span_mark = 0xFFA5'0000;

constexpr std::size_t span_item_bytes(std::uint32_t tag) { return tag & 0xFFFFU; }
constexpr bool is_span_tag(std::uint32_t tag) { return tag - span_item_bytes(tag) == span_mark; }

/// An array that somebody else owns, on the host or on a device. Kernels hold no other pointers.
template <class T>
struct Span {
    T* data = nullptr;
    std::uint32_t size = 0;
    /// Lets the emulated back end and the stand-in for a GPU find every span in a kernel's arguments, with its bounds.
    std::uint32_t tag = span_mark | sizeof(T);

    template <class Index>
    RIKAKU_HOST_DEVICE T& operator[](Index index) const {
        return data[index];
    }
    RIKAKU_HOST_DEVICE bool empty() const { return size == 0; }
    RIKAKU_HOST_DEVICE Span<const T> view() const { return {data, size}; }
    RIKAKU_HOST_DEVICE Span part(std::size_t first, std::size_t count) const {
        return {data + first, std::uint32_t(count)};
    }
    RIKAKU_HOST_DEVICE T* begin() const { return data; }
    RIKAKU_HOST_DEVICE T* end() const { return data + size; }
};

template <class Container>
Span<const typename Container::value_type> span_of(const Container& values) {
    return {values.data(), static_cast<std::uint32_t>(values.size())};
}

/// The indices from `first` up to, but without, `last`.
struct Range {
    int first = 0;
    int last = 0;

    RIKAKU_HOST_DEVICE int size() const { return last - first; }
};

} // namespace rikaku
