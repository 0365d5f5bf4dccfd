#pragma once

#include "rikaku/kernels/base/portability.hpp"

#include <cstddef>
#include <type_traits>

namespace rikaku {

template <class... Ts>
struct TypeList {
    static constexpr std::size_t size = sizeof...(Ts);

    /// Calls `visit(std::type_identity<T>())` for each type in turn.
    template <class Visit>
    static constexpr void for_each(const Visit& visit) {
        (visit(std::type_identity<Ts>()), ...);
    }

    template <class... More>
    static TypeList<Ts..., More...> joined_with(TypeList<More...>);
};

namespace detail {

template <class Key, class Value>
struct Keyed {
    Value value{};
};

} // namespace detail

/// One `Part<T>` for each type of a list.
template <template <class> class Part, class List>
struct OneForEach;

template <template <class> class Part, class... Ts>
struct OneForEach<Part, TypeList<Ts...>> : detail::Keyed<Ts, Part<Ts>>... { // NOLINT(misc-multiple-inheritance)
    template <class T>
    RIKAKU_HOST_DEVICE Part<T>& of() {
        return static_cast<detail::Keyed<T, Part<T>>&>(*this).value;
    }
    template <class T>
    RIKAKU_HOST_DEVICE const Part<T>& of() const {
        return static_cast<const detail::Keyed<T, Part<T>>&>(*this).value;
    }
};

template <class First, class Second>
using Joined = decltype(First::joined_with(Second()));

} // namespace rikaku
