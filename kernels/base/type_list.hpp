#pragma once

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

template <class First, class Second>
using Joined = decltype(First::joined_with(Second()));

} // namespace rikaku
