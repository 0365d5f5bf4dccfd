#pragma once

#include "rikaku/kernels/base/portability.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace rikaku {

inline constexpr std::uint32_t span_tag = 0xFFA5'7A95;

/// An array that somebody else owns, on the host or on a device. Kernels hold no other pointers.
template <class T>
struct Span {
    T* data = nullptr;
    std::uint32_t size = 0;
    /// Lets the emulated back end find every span inside a kernel's arguments. No index or finite
    /// float has these bits.
    std::uint32_t tag = span_tag;

    template <class Index>
    RIKAKU_HOST_DEVICE T& operator[](Index index) const {
        return data[index];
    }
    RIKAKU_HOST_DEVICE bool empty() const { return size == 0; }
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
