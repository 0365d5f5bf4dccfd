#pragma once

// The arithmetic that formulas are written in. The tuned CPU path overloads the same names for vectors
// (backends/cpu/lanes-inl.hpp), so a formula marked RIKAKU_LANEWISE serves double, float and vectors.

#include "rikaku/kernels/base/portability.hpp"
#include "rikaku/kernels/base/span.hpp"

#include <cmath>
#include <concepts>
#include <cstring>
#include <limits>
#include <numbers>
#include <type_traits>

namespace rikaku {

inline constexpr double pi = std::numbers::pi;
inline constexpr double radians_per_degree = pi / 180;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <class T>
concept Scalar = std::is_arithmetic_v<T>;

template <Scalar T>
RIKAKU_LANEWISE T select(bool condition, T yes, T no) {
    return condition ? yes : no;
}
RIKAKU_LANEWISE bool both(bool a, bool b) { return a && b; }
RIKAKU_LANEWISE bool either(bool a, bool b) { return a || b; }
/// Guards work that no lane may need. For one number, `if (any(c)) x = select(c, …, x)` is a plain branch.
RIKAKU_LANEWISE bool any(bool condition) { return condition; }

template <Scalar T>
RIKAKU_LANEWISE T max(T a, T b) {
    return a > b ? a : b;
}
template <Scalar T>
RIKAKU_LANEWISE T min(T a, T b) {
    return a < b ? a : b;
}
template <class T>
RIKAKU_LANEWISE T clamp(const T& value, const T& low, const T& high) {
    return min(max(value, low), high);
}
template <class T>
RIKAKU_LANEWISE T square(const T& value) {
    return value * value;
}
template <class T>
RIKAKU_LANEWISE T blend(const T& from, const T& to, const T& share) {
    return from + (to - from) * share;
}

template <std::floating_point Real>
RIKAKU_LANEWISE Real abs(Real x) {
    return std::fabs(x);
}
template <std::floating_point Real>
RIKAKU_LANEWISE Real floor(Real x) {
    return std::floor(x);
}
template <std::floating_point Real>
RIKAKU_LANEWISE Real sqrt(Real x) {
    return std::sqrt(x);
}
template <std::floating_point Real>
RIKAKU_LANEWISE Real inverse_sqrt(Real x) {
    return 1 / std::sqrt(x);
}

// Base 2 is the fastest logarithm and exponential in both glibc and CUDA.
template <std::floating_point Real>
RIKAKU_HOST_DEVICE Real log10(Real x) {
    return std::log2(x) * Real(std::numbers::ln2 / std::numbers::ln10);
}
template <std::floating_point Real>
RIKAKU_HOST_DEVICE Real exp10(Real x) {
    return std::exp2(x * Real(std::numbers::ln10 / std::numbers::ln2));
}

using std::asin;
using std::atan;
using std::exp;
using std::log;
using std::pow;

/// e^x, held within float's normal range so that it neither overflows nor takes the slow path to zero.
template <class Real>
RIKAKU_LANEWISE Real bounded_exp(const Real& x) {
    return exp(clamp(x, Real(-60), Real(60)));
}

/// (1 - tanh x) / 2.
template <class Real>
RIKAKU_LANEWISE Real falling_step(const Real& x) {
    return 1 / (1 + bounded_exp(2 * x));
}

/// scale * ln(exp(a / scale) + exp(b / scale)), without forming either exponential.
template <class Real>
RIKAKU_LANEWISE Real soft_max(const Real& a, const Real& b, const Real& scale) {
    const Real gap = abs(a - b) / scale;
    // Beyond that gap, 1 + exp(-gap) rounds to 1.
    const auto is_near = !(gap > Real(std::is_same_v<Real, double> ? 36 : 17));
    return any(is_near) ? max(a, b) + select(is_near, scale * log(1 + exp(-gap)), Real(0)) : max(a, b);
}

RIKAKU_HOST_DEVICE inline double from_db(double db) { return exp10(db / 10); }
RIKAKU_HOST_DEVICE inline double to_db(double ratio) { return 10 * log10(ratio); }

template <std::floating_point Real>
RIKAKU_LANEWISE int to_int(Real x) {
    return static_cast<int>(x);
}
RIKAKU_LANEWISE float to_float(int value) { return float(value); }

RIKAKU_LANEWISE int bits_of(float value) {
    int bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}
RIKAKU_LANEWISE float float_of(int bits) {
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/// The integer type that has as many lanes as `Real`.
template <class Real>
using IntOf = decltype(to_int(std::declval<Real>()));

template <class T>
RIKAKU_LANEWISE T gather(const Span<const T>& table, int index) {
    return table[index];
}

/// The same, where the lanes of `index` seldom hold more than two different values.
RIKAKU_LANEWISE int gather_few(const Span<const int>& table, int index) { return table[index]; }

} // namespace rikaku
