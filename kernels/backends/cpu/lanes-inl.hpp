// Highway vectors with the arithmetic of base/math.hpp. Included once for each instruction set.

#if defined(RIKAKU_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RIKAKU_LANES_INL
#undef RIKAKU_LANES_INL
#else
#define RIKAKU_LANES_INL
#endif

#include "rikaku/kernels/base/math.hpp"

#include <hwy/contrib/math/math-inl.h>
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

    Floats() : v(hn::Zero(FloatTag())) {}
    // NOLINTBEGIN(google-explicit-constructor): formulas mix vectors with numbers.
    template <Scalar Number>
    Floats(Number value) : v(hn::Set(FloatTag(), static_cast<float>(value))) {}
    Floats(hn::Vec<FloatTag> vector) : v(vector) {}
    // NOLINTEND(google-explicit-constructor)
};

struct Ints {
    hn::Vec<IntTag> v;

    Ints() : v(hn::Zero(IntTag())) {}
    explicit Ints(int value) : v(hn::Set(IntTag(), value)) {}
    explicit Ints(hn::Vec<IntTag> vector) : v(vector) {}
};

struct Mask {
    hn::Mask<FloatTag> m;
};

inline Floats operator+(const Floats& a, const Floats& b) { return hn::Add(a.v, b.v); }
inline Floats operator-(const Floats& a, const Floats& b) { return hn::Sub(a.v, b.v); }
inline Floats operator*(const Floats& a, const Floats& b) { return hn::Mul(a.v, b.v); }
inline Floats operator/(const Floats& a, const Floats& b) { return hn::Div(a.v, b.v); }
inline Floats operator-(const Floats& a) { return hn::Neg(a.v); }
inline Mask operator<=(const Floats& a, const Floats& b) { return {hn::Le(a.v, b.v)}; }
inline Mask operator<(const Floats& a, const Floats& b) { return {hn::Lt(a.v, b.v)}; }
inline Mask operator>(const Floats& a, const Floats& b) { return {hn::Gt(a.v, b.v)}; }
inline Floats min(const Floats& a, const Floats& b) { return hn::Min(a.v, b.v); }
inline Floats max(const Floats& a, const Floats& b) { return hn::Max(a.v, b.v); }
inline Floats abs(const Floats& a) { return hn::Abs(a.v); }
inline Floats sqrt(const Floats& a) { return hn::Sqrt(a.v); }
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

// The formulas call these some sixty times, which is too often to inline them.
inline Floats exp(const Floats& a) { return hn::CallExp(FloatTag(), min(a, Floats(88)).v); }
inline Floats log(const Floats& a) { return hn::CallLog(FloatTag(), max(a, Floats(1e-37F)).v); }
inline Floats atan(const Floats& a) { return hn::CallAtan(FloatTag(), a.v); }
inline Floats asin(const Floats& a) { return hn::CallAsin(FloatTag(), a.v); }
inline Floats pow(const Floats& a, const Floats& b) { return exp(b * log(a)); }
inline Floats exp10(const Floats& a) { return exp(a * std::numbers::ln10); }
inline Floats log10(const Floats& a) { return log(a) * std::numbers::log10e; }

inline Ints operator+(const Ints& a, const Ints& b) { return Ints(hn::Add(a.v, b.v)); }
inline Ints operator-(const Ints& a, const Ints& b) { return Ints(hn::Sub(a.v, b.v)); }
inline Ints operator*(const Ints& a, const Ints& b) { return Ints(hn::Mul(a.v, b.v)); }
inline Ints operator&(const Ints& a, const Ints& b) { return Ints(hn::And(a.v, b.v)); }
inline Ints operator|(const Ints& a, const Ints& b) { return Ints(hn::Or(a.v, b.v)); }
inline Ints operator<<(const Ints& a, int bits) { return Ints(hn::ShiftLeftSame(a.v, bits)); }
inline Ints operator>>(const Ints& a, int bits) { return Ints(hn::ShiftRightSame(a.v, bits)); }
inline Ints operator>>(const Ints& a, const Ints& bits) { return Ints(hn::Shr(a.v, bits.v)); }
inline Mask operator>(const Ints& a, const Ints& b) { return {hn::RebindMask(FloatTag(), hn::Gt(a.v, b.v))}; }
inline Ints min(const Ints& a, const Ints& b) { return Ints(hn::Min(a.v, b.v)); }
inline Ints max(const Ints& a, const Ints& b) { return Ints(hn::Max(a.v, b.v)); }

inline Mask operator!(const Mask& a) { return {hn::Not(a.m)}; }
inline bool any(const Mask& a) { return !hn::AllFalse(FloatTag(), a.m); }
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
inline Floats to_float(const Ints& a) { return hn::ConvertTo(FloatTag(), a.v); }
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

inline long long pair_at(const int* address) {
    long long pair = 0;
    memcpy(&pair, address, sizeof pair);
    return pair;
}

/// Half as many pairs of neighbouring values as there are lanes, from each of two rows.
struct RowPairs {
    hn::Vec<IntTag> upper;
    hn::Vec<IntTag> lower;
};

// On x86 a broadcast from memory takes no shuffle, of which it can do only one in a cycle.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
inline RowPairs row_pairs(const int* table, const int* indices, int stride) {
    __m512i upper = _mm512_set1_epi64(pair_at(table + indices[0]));
    __m512i lower = _mm512_set1_epi64(pair_at(table + indices[0] + stride));
    HWY_UNROLL(8)
    for (unsigned lane = 1; lane < 8; ++lane) {
        upper = _mm512_mask_set1_epi64(upper, 1U << lane, pair_at(table + indices[lane]));
        lower = _mm512_mask_set1_epi64(lower, 1U << lane, pair_at(table + indices[lane] + stride));
        asm("" : "+v"(upper), "+v"(lower)); // Or GCC loads one row first, and spills the indices for the other.
    }
    return {{upper}, {lower}};
}
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
inline hn::Vec<IntTag> join_pairs(const int* table, const int* indices) {
    const __m256i first = _mm256_blend_epi32(_mm256_set1_epi64x(pair_at(table + indices[0])),
                                             _mm256_set1_epi64x(pair_at(table + indices[1])), 0xCC);
    const __m256i last = _mm256_blend_epi32(_mm256_set1_epi64x(pair_at(table + indices[2])),
                                            _mm256_set1_epi64x(pair_at(table + indices[3])), 0xCC);
    return {_mm256_blend_epi32(first, last, 0xF0)};
}
inline RowPairs row_pairs(const int* table, const int* indices, int stride) {
    return {join_pairs(table, indices), join_pairs(table + stride, indices)};
}
#elif HWY_TARGET != HWY_SCALAR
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
inline RowPairs row_pairs(const int* table, const int* indices, int stride) {
    return {join_pairs(IntTag(), table, indices), join_pairs(IntTag(), table + stride, indices)};
}
#endif

/// For each lane, the entry at its index, the one after it, and the two `stride` further on. Plain loads beat gather
/// instructions here.
inline std::array<Ints, 4> load_squares(const int* table, const int* indices, int stride) {
#if HWY_TARGET == HWY_SCALAR
    const int* const first = table + *indices;
    return {load(first), load(first + 1), load(first + stride), load(first + stride + 1)};
#else
    const RowPairs& low = row_pairs(table, indices, stride);
    const RowPairs& high = row_pairs(table, indices + lane_count / 2, stride);
    return {Ints(hn::ConcatEven(IntTag(), high.upper, low.upper)), Ints(hn::ConcatOdd(IntTag(), high.upper, low.upper)),
            Ints(hn::ConcatEven(IntTag(), high.lower, low.lower)),
            Ints(hn::ConcatOdd(IntTag(), high.lower, low.lower))};
#endif
}

#if HWY_TARGET != HWY_SCALAR
/// Four words of each of the records at every fourth index, side by side.
template <class Tag, class Record>
hn::Vec<Tag> join_quads(Tag tag, const Record* table, const int* indices, int word) {
    constexpr std::size_t lanes = hn::MaxLanes(Tag());
    if constexpr (lanes == 4) {
        return hn::LoadU(tag, reinterpret_cast<const float*>(table + *indices) + word);
    } else {
        const hn::Half<Tag> half;
        return hn::Combine(tag, join_quads(half, table, indices + lanes / 2, word),
                           join_quads(half, table, indices, word));
    }
}
#endif

/// Lane k gets the record at `indices[k]`. A record is a struct of floats and ints, four at a time.
template <template <class> class Record>
Record<Floats> load_records(const Record<float>* table, const int* indices) {
#if HWY_TARGET == HWY_SCALAR
    return __builtin_bit_cast(Record<Floats>, table[*indices]);
#else
    constexpr int words = sizeof(Record<float>) / sizeof(float);
    static_assert(words % 4 == 0);
    const FloatTag tag;
    std::array<Floats, words> fields;
    HWY_UNROLL(8)
    for (int word = 0; word < words; word += 4) {
        const auto quads = [&](int lane) { return join_quads(tag, table, indices + lane, word); };
        const auto low_even = hn::InterleaveLower(tag, quads(0), quads(2));
        const auto low_odd = hn::InterleaveLower(tag, quads(1), quads(3));
        const auto high_even = hn::InterleaveUpper(tag, quads(0), quads(2));
        const auto high_odd = hn::InterleaveUpper(tag, quads(1), quads(3));
        fields[word] = hn::InterleaveLower(tag, low_even, low_odd);
        fields[word + 1] = hn::InterleaveUpper(tag, low_even, low_odd);
        fields[word + 2] = hn::InterleaveLower(tag, high_even, high_odd);
        fields[word + 3] = hn::InterleaveUpper(tag, high_even, high_odd);
    }
    return __builtin_bit_cast(Record<Floats>, fields);
#endif
}

/// The greatest whole number that is not above it, and what is left.
inline Ints split_fraction(const Floats& a, Floats& fraction) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    constexpr int down = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
    fraction = hn::Vec<FloatTag>{_mm512_reduce_ps(a.v.raw, down)};
    return Ints(hn::Vec<IntTag>{_mm512_cvt_roundps_epi32(a.v.raw, down)});
#else
    fraction = a - floor(a);
    return to_int(floor(a));
#endif
}

inline bool has_none_of(const Ints& a, int bits) { return hn::AllTrue(IntTag(), hn::Eq((a & Ints(bits)).v, Ints().v)); }
inline int last_lane(const Ints& a) { return hn::GetLane(hn::Reverse(IntTag(), a.v)); }

inline Ints lane_numbers() { return Ints(hn::Iota(IntTag(), 0)); }
inline Floats counting_from(int first) { return hn::Iota(FloatTag(), float(first)); }
inline Mask first_lanes(int count) { return {hn::FirstN(FloatTag(), static_cast<std::size_t>(count))}; }

/// Bit k is set if lane k is true.
inline std::uint64_t lanes_of(const Mask& a) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    return a.m.raw;
#else
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(FloatTag(), a.m, bytes.data());
    return bytes[0] | (std::uint64_t{bytes[1]} << 8U);
#endif
}

/// Bit k is set if lane k has the given bit.
inline std::uint64_t lanes_with(const Ints& a, int bit) {
    return lanes_of({hn::RebindMask(FloatTag(), hn::TestBit(a.v, Ints(bit).v))});
}

/// Each lane changes places with the one `distance` away, which is a power of two.
inline Floats swap_lanes(const Floats& a, int distance) {
    return hn::TableLookupLanes(a.v, hn::IndicesFromVec(FloatTag(), hn::Xor(lane_numbers().v, Ints(distance).v)));
}

inline float first_lane(const Floats& a) { return hn::GetLane(a.v); }

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
