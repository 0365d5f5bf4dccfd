// Highway vectors with the arithmetic of base/math.hpp. Included once for each instruction set.

#if defined(RIKAKU_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RIKAKU_LANES_INL
#undef RIKAKU_LANES_INL
#else
#define RIKAKU_LANES_INL
#endif

#include "rikaku/kernels/base/math.hpp"

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using rikaku::max;
using rikaku::min;

using FloatTag = hn::CappedTag<float, 16>;
using IntTag = hn::RebindToSigned<FloatTag>;
inline constexpr int lane_count = static_cast<int>(hn::MaxLanes(FloatTag()));

// These functions are plain `inline`: formulas compiled for no particular instruction set call them, and
// the compiler may only inline them once those formulas are inside a flattened function of this target.

struct Floats {
    hn::Vec<FloatTag> v;

    // NOLINTBEGIN(google-explicit-constructor): formulas mix vectors with numbers.
    Floats(float value) : v(hn::Set(FloatTag(), value)) {}
    Floats(hn::Vec<FloatTag> vector) : v(vector) {}
    // NOLINTEND(google-explicit-constructor)
};

struct Ints {
    hn::Vec<IntTag> v;

    explicit Ints(int value) : v(hn::Set(IntTag(), value)) {}
    explicit Ints(hn::Vec<IntTag> vector) : v(vector) {}
};

struct Mask {
    hn::Mask<FloatTag> m;
};

inline Floats operator+(const Floats& a, const Floats& b) { return hn::Add(a.v, b.v); }
inline Floats operator-(const Floats& a, const Floats& b) { return hn::Sub(a.v, b.v); }
inline Floats operator*(const Floats& a, const Floats& b) { return hn::Mul(a.v, b.v); }
inline Mask operator<(const Floats& a, const Floats& b) { return {hn::Lt(a.v, b.v)}; }
inline Mask operator>(const Floats& a, const Floats& b) { return {hn::Gt(a.v, b.v)}; }
inline Floats min(const Floats& a, const Floats& b) { return hn::Min(a.v, b.v); }
inline Floats max(const Floats& a, const Floats& b) { return hn::Max(a.v, b.v); }
inline Floats abs(const Floats& a) { return hn::Abs(a.v); }
inline Floats floor(const Floats& a) { return hn::Floor(a.v); }

inline Floats inverse_sqrt(const Floats& a) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // One Newton step takes this instruction's 14 bits to full precision.
    const Floats guess = hn::ApproximateReciprocalSqrt(a.v);
    return guess + guess * (Floats(0.5F) - Floats(0.5F) * a * guess * guess);
#else
    return hn::Div(Floats(1).v, hn::Sqrt(a.v));
#endif
}

inline Ints operator+(const Ints& a, const Ints& b) { return Ints(hn::Add(a.v, b.v)); }
inline Ints operator-(const Ints& a, const Ints& b) { return Ints(hn::Sub(a.v, b.v)); }
inline Ints operator*(const Ints& a, const Ints& b) { return Ints(hn::Mul(a.v, b.v)); }
inline Ints operator&(const Ints& a, const Ints& b) { return Ints(hn::And(a.v, b.v)); }
inline Ints operator|(const Ints& a, const Ints& b) { return Ints(hn::Or(a.v, b.v)); }
inline Ints operator<<(const Ints& a, int bits) { return Ints(hn::ShiftLeftSame(a.v, bits)); }
inline Ints operator>>(const Ints& a, int bits) { return Ints(hn::ShiftRightSame(a.v, bits)); }
inline Ints min(const Ints& a, const Ints& b) { return Ints(hn::Min(a.v, b.v)); }
inline Ints max(const Ints& a, const Ints& b) { return Ints(hn::Max(a.v, b.v)); }

inline Mask both(const Mask& a, const Mask& b) { return {hn::And(a.m, b.m)}; }
inline Mask either(const Mask& a, const Mask& b) { return {hn::Or(a.m, b.m)}; }
inline Floats select(const Mask& mask, const Floats& yes, const Floats& no) {
    return hn::IfThenElse(mask.m, yes.v, no.v);
}
inline Ints select(const Mask& mask, const Ints& yes, const Ints& no) {
    return Ints(hn::IfThenElse(hn::RebindMask(IntTag(), mask.m), yes.v, no.v));
}

inline Ints to_int(const Floats& a) {
    // Highway's own conversion spends several instructions on saturating, which no caller needs.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    return Ints(hn::Vec<IntTag>{_mm512_cvttps_epi32(a.v.raw)});
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
    return Ints(hn::Vec<IntTag>{_mm256_cvttps_epi32(a.v.raw)});
#else
    return Ints(hn::ConvertTo(IntTag(), a.v));
#endif
}
inline Ints bits_of(const Floats& a) { return Ints(hn::BitCast(IntTag(), a.v)); }
inline Floats float_of(const Ints& a) { return hn::BitCast(FloatTag(), a.v); }

inline Floats load(const float* address) { return hn::LoadU(FloatTag(), address); }
inline Ints load(const int* address) { return Ints(hn::LoadU(IntTag(), address)); }
inline Floats load(std::type_identity<Floats> /*lanes*/, const float* address) { return load(address); }
inline Ints load(std::type_identity<Floats> /*lanes*/, const int* address) { return load(address); }
inline void store(const Floats& a, float* address) { hn::StoreU(a.v, FloatTag(), address); }
inline void store(const Ints& a, int* address) { hn::StoreU(a.v, IntTag(), address); }

inline Floats gather(const Span<const float>& table, const Ints& index) {
    return hn::GatherIndex(FloatTag(), table.data, index.v);
}
inline Ints gather(const Span<const int>& table, const Ints& index) {
    return Ints(hn::GatherIndex(IntTag(), table.data, index.v));
}

/// Gather instructions are slow on many processors, so the usual case takes two plain loads.
inline Ints gather_few(const Span<const int>& table, const Ints& index) {
    const int first = hn::GetLane(index.v);
    const int last = hn::GetLane(hn::Reverse(IntTag(), index.v));
    const auto is_first = hn::Eq(index.v, Ints(first).v);
    if (HWY_LIKELY(hn::AllTrue(IntTag(), hn::Or(is_first, hn::Eq(index.v, Ints(last).v))))) {
        return Ints(hn::IfThenElse(is_first, Ints(table[first]).v, Ints(table[last]).v));
    }
    return gather(table, index);
}

#if HWY_TARGET != HWY_SCALAR
/// A vector filled with the two values at each of the first few indices.
template <class Tag>
hn::Vec<Tag> join_pairs(Tag tag, const int* table, const int* indices) {
    constexpr std::size_t lanes = hn::MaxLanes(Tag());
    if constexpr (lanes == 2) {
        return hn::LoadU(tag, table + *indices);
    } else {
        const hn::Half<Tag> half;
        return hn::Combine(tag, join_pairs(half, table, indices + lanes / 4), join_pairs(half, table, indices));
    }
}
#endif

/// For each lane, the entry at its index and the one after it. Plain loads beat gather instructions here.
inline void load_pairs(const int* table, const int* indices, Ints& first, Ints& second) {
#if HWY_TARGET == HWY_SCALAR
    first = load(table + *indices);
    second = load(table + *indices + 1);
#else
    const auto low = join_pairs(IntTag(), table, indices);
    const auto high = join_pairs(IntTag(), table, indices + lane_count / 2);
    first = Ints(hn::ConcatEven(IntTag(), high, low));
    second = Ints(hn::ConcatOdd(IntTag(), high, low));
#endif
}

inline Ints lane_numbers() { return Ints(hn::Iota(IntTag(), 0)); }
inline Floats counting_from(int first) { return hn::Iota(FloatTag(), float(first)); }
inline Mask first_lanes(int count) { return {hn::FirstN(FloatTag(), static_cast<std::size_t>(count))}; }

/// Bit k is set if lane k has the given bit.
inline std::uint64_t lanes_with(const Ints& a, int bit) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(IntTag(), hn::TestBit(a.v, Ints(bit).v), bytes.data());
    return bytes[0] | (std::uint64_t{bytes[1]} << 8U);
}

/// Each lane changes places with the one `distance` away, which is a power of two.
inline Floats swap_lanes(const Floats& a, int distance) {
    return hn::TableLookupLanes(a.v, hn::IndicesFromVec(FloatTag(), hn::Xor(lane_numbers().v, Ints(distance).v)));
}

inline float first_lane(const Floats& a) { return hn::GetLane(a.v); }

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
