#pragma once

// PTX's arithmetic where C++ has no operator for it, or leaves a case undefined. The hardware's approximate
// instructions are given their exact values.

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace ptx {

template <class T>
inline constexpr std::uint32_t width_of = 8 * sizeof(T);

/// The modifier `.ftz`: a subnormal number becomes zero.
template <std::floating_point T>
T flushed(T x) {
    return std::fabs(x) < std::numeric_limits<T>::min() ? std::copysign(T(0), x) : x;
}

/// The approximate instructions for doubles read and write only the upper 32 bits.
inline double upper_word(double x) { return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) >> 32U << 32U); }

/// A whole real number as an integer. NaN gives 0, and a number out of range gives the nearest limit.
template <std::integral To>
To saturated(double x) {
    using Limits = std::numeric_limits<To>;
    if (x >= double(Limits::max())) {
        return Limits::max();
    }
    return std::isnan(x) ? 0 : To(std::max(x, double(Limits::min())));
}

enum class Rounding : std::uint8_t { down, up, to_zero };

/// a * b + c, rounded once in the given direction.
inline float directed_fma(Rounding rounding, float a, float b, float c) {
    const double product = double(a) * b; // It is exact.
    const double sum = product + c;
    const double part_of_c = sum - product;
    const double lost = (product - (sum - part_of_c)) + (c - part_of_c); // Knuth's two-sum.
    const auto nearest = float(sum);
    const double shortfall = (sum - nearest) + lost;
    const bool goes_up = rounding == Rounding::up || (rounding == Rounding::to_zero && sum < 0);
    const float away = (goes_up ? 1.0F : -1.0F) * std::numeric_limits<float>::infinity();
    return (goes_up ? shortfall > 0 : shortfall < 0) ? std::nextafter(nearest, away) : nearest;
}

/// If one of the two is NaN, the result is the other.
template <class T>
T ptx_min(T a, T b) {
    return a < b || b != b ? a : b; // NOLINT(misc-redundant-expression): only NaN differs from itself.
}
template <class T>
T ptx_max(T a, T b) {
    return a > b || b != b ? a : b; // NOLINT(misc-redundant-expression)
}

template <class T>
T ptx_neg(T x) {
    if constexpr (std::floating_point<T>) {
        return -x;
    } else {
        return T(0 - std::make_unsigned_t<T>(x));
    }
}

template <class T>
T ptx_abs(T x) {
    return std::signbit(x) ? ptx_neg(x) : x;
}

/// PTX names the source of the sign first.
template <std::floating_point T>
T ptx_copysign(T sign, T magnitude) {
    return std::copysign(magnitude, sign);
}

template <std::floating_point T>
T ptx_fma(T a, T b, T c) {
    return std::fma(a, b, c);
}
template <std::floating_point T>
T ptx_sqrt(T x) {
    return std::sqrt(x);
}
template <std::floating_point T>
T ptx_rsqrt(T x) {
    return T(1 / std::sqrt(double(x)));
}
template <std::floating_point T>
T ptx_rcp(T x) {
    return 1 / x;
}
inline float ptx_ex2(float x) { return std::exp2(x); }
inline float ptx_lg2(float x) { return std::log2(x); }

template <std::integral T>
T ptx_mul_hi(T a, T b) {
    using Wide = std::conditional_t<std::is_signed_v<T>, __int128_t, __uint128_t>;
    return T((Wide(a) * Wide(b)) >> width_of<T>);
}

/// A GPU does not fault when it divides by zero, and neither does this. The result is then arbitrary.
template <std::integral T>
T ptx_div(T a, T b) {
    return b == 0 ? T(-1) : T(__int128_t(a) / b);
}
template <std::integral T>
T ptx_rem(T a, T b) {
    return b == 0 ? T(-1) : T(__int128_t(a) % b);
}

inline bool ptx_not(bool x) { return !x; }
template <std::integral T>
T ptx_not(T x) {
    return T(~x);
}

/// A shift by the whole width or more is defined in PTX: all bits are shifted out.
template <std::integral T>
T ptx_shl(T x, std::uint32_t places) {
    return places >= width_of<T> ? 0 : T(x << places);
}
template <std::integral T>
T ptx_shr(T x, std::uint32_t places) {
    return places >= width_of<T> && std::is_unsigned_v<T> ? 0 : T(x >> std::min(places, width_of<T> - 1));
}

/// The funnel shifts move the 64 bits `high`:`low`, and keep one half.
inline std::uint32_t ptx_shf_l_wrap(std::uint32_t low, std::uint32_t high, std::uint32_t places) {
    return std::uint32_t(((std::uint64_t{high} << 32U | low) << (places % 32)) >> 32U);
}
inline std::uint32_t ptx_shf_r_wrap(std::uint32_t low, std::uint32_t high, std::uint32_t places) {
    return std::uint32_t((std::uint64_t{high} << 32U | low) >> (places % 32));
}

template <std::unsigned_integral T>
T ptx_bfe(T x, std::uint32_t place, std::uint32_t length) {
    return ptx_shr(x, place & 0xFFU) & (ptx_shl(T(1), length & 0xFFU) - 1);
}

template <std::unsigned_integral T>
T ptx_bfi(T field, T into, std::uint32_t place, std::uint32_t length) {
    const T mask = ptx_shl(T(ptx_shl(T(1), length & 0xFFU) - 1), place & 0xFFU);
    return (into & ~mask) | (ptx_shl(field, place & 0xFFU) & mask);
}

/// Each four bits of `selector` choose one of eight bytes. The highest of the four asks for that byte's sign instead.
inline std::uint32_t ptx_prmt(std::uint32_t low, std::uint32_t high, std::uint32_t selector) {
    const std::uint64_t bytes = std::uint64_t{high} << 32U | low;
    std::uint32_t result = 0;
    for (std::uint32_t place = 0; place < 4; ++place, selector >>= 4U) {
        const auto byte = std::uint32_t(bytes >> (8 * (selector & 7U))) & 0xFFU;
        result |= ((selector & 8U) == 0 ? byte : (byte >> 7U) * 0xFFU) << (8 * place);
    }
    return result;
}

template <std::unsigned_integral T>
T ptx_brev(T x) {
    T reversed = 0;
    for (std::uint32_t bit = 0; bit < width_of<T>; ++bit, x >>= 1U) {
        reversed = T(reversed << 1U) | (x & 1U);
    }
    return reversed;
}

template <std::unsigned_integral T>
int ptx_clz(T x) {
    return std::countl_zero(x);
}
template <std::unsigned_integral T>
int ptx_popc(T x) {
    return std::popcount(x);
}
/// The place of the highest set bit, or -1.
template <std::unsigned_integral T>
int ptx_bfind(T x) {
    return int(std::bit_width(x)) - 1;
}

} // namespace ptx
