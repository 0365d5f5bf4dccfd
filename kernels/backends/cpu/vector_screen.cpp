#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/pairs/terrain_bound.hpp"

#include <algorithm>
#include <utility>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_screen.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// An anchor's couplings with its neighbouring channels. If they fit, they stand in one vector, each rounded up to a
/// power of two and stored as a byte. That is several times as fast as a gather instruction.
class CouplingRow {
public:
    CouplingRow(const ChannelTable& channels, int channel)
        : table_(channels.coupling), entry_(channels.entries[channel]),
          fits_(entry_.neighbours.size() <= int(sizeof(Ints))) {
        std::array<std::uint8_t, sizeof(Ints)> exponents{};
        for (int k = 0; fits_ && k < entry_.neighbours.size(); ++k) {
            const float coupling = rough_coupling(table_[entry_.base + entry_.neighbours.first + k]);
            exponents[k] = std::uint8_t((rikaku::bits_of(coupling) + 0x7F'FFFF) >> 23);
        }
        exponents_ = load(reinterpret_cast<const int*>(exponents.data()));
    }

    /// A channel that is no neighbour gets any value.
    Floats at(const Ints& channel) const {
        if (HWY_LIKELY(fits_)) {
            const Ints k = channel - Ints(entry_.neighbours.first);
            const Ints word = (k >> 2) & Ints(lane_count - 1);
            const Ints four(hn::TableLookupLanes(exponents_.v, hn::IndicesFromVec(IntTag(), word.v)));
            return float_of(((four >> ((k & Ints(3)) << 3)) & Ints(0xFF)) << 23);
        }
        const Range near = entry_.neighbours;
        const Floats coupling =
            gather(table_, clamp(channel, Ints(near.first), Ints(near.last - 1)) + Ints(entry_.base));
        return select(coupling > Floats(ChannelTable::by_distance / 2), Floats(unbounded_mw), coupling);
    }

private:
    Ints exponents_;
    Span<const float> table_;
    ChannelTable::Entry entry_;
    bool fits_;
};

HWY_FLATTEN int screen_anchor(const NetworkView& network, int anchor, const AnchorOutline& outline,
                              cpu::CandidatePool& pool) {
    // These copies cannot be changed by a store, so the loop need not load them again.
    const ScreenView screen = network.screen;
    const CouplingRow couplings(network.channels, outline.station.channel);
    const RoughEnd<float> own = outline.rough;
    Ints out_of_scope; // It counts downwards.
    pool.count = 0;
    network.for_each_candidate_range(anchor, outline, [&](Range range) {
        pool.make_room(range.size());
        float* const bounds_mw = pool.bounds_mw.data();
        int* const peers = pool.peers.data();
        int count = pool.count;
        for (int at = range.first & -lane_count; at < range.last; at += lane_count, count += lane_count) {
            const Ints peer = lane_numbers() + Ints(at);
            const Mask inside = both(peer > Ints(range.first - 1), Ints(range.last) > peer);
            const Floats bound_mw =
                rough_bound_mw(screen, own, at, select(inside, couplings.at(load(&screen.channel[at])), Floats(0)));
            store(bound_mw, bounds_mw + count);
            store(peer, peers + count);
            out_of_scope = out_of_scope + ((bits_of(bound_mw) - Ints(1)) >> 31);
        }
        pool.count = count;
    });
    return pool.count + hn::GetLane(hn::SumOfLanes(IntTag(), out_of_scope.v));
}

/// Few candidates are taken, so one loop marks 64 of them at a time, and another moves the marked ones.
HWY_FLATTEN Unranked split_pool(cpu::CandidatePool& pool, float least_mw, cpu::CandidatePool& taken) {
    constexpr int stretch = cpu::CandidatePool::spare;
    const int count = pool.count;
    taken.make_room(count);
    float* const bounds_mw = pool.bounds_mw.data();
    const int* const peers = pool.peers.data();
    float* const taken_mw = taken.bounds_mw.data();
    int* const taken_peers = taken.peers.data();
    int taken_count = taken.count;
    for (int at = 0; at < stretch; at += lane_count) {
        store(Floats(0), bounds_mw + count + at);
    }
    const Floats least(max(least_mw, least_bound_mw));
    Floats sum_mw;
    Floats greatest_mw;
    for (int first = 0; first < count; first += stretch) {
        std::uint64_t marks = 0;
        HWY_UNROLL(16)
        for (int k = 0; k < stretch; k += lane_count) {
            const Floats bound_mw = load(bounds_mw + first + k);
            const Mask is_taken = least <= bound_mw;
            const Floats left_mw = hn::IfThenZeroElse(is_taken.m, bound_mw.v);
            marks |= lanes_of(is_taken) << k;
            sum_mw = sum_mw + left_mw;
            greatest_mw = max(greatest_mw, left_mw);
        }
        for (; marks != 0; marks &= marks - 1, ++taken_count) {
            const int at = first + __builtin_ctzll(marks);
            taken_mw[taken_count] = std::exchange(bounds_mw[at], 0);
            taken_peers[taken_count] = peers[at];
        }
    }
    taken.count = taken_count;
    return {first_lane(hn::MaxOfLanes(FloatTag(), greatest_mw.v)),
            first_lane(hn::SumOfLanes(FloatTag(), sum_mw.v)) * rounding_allowance(count / lane_count + lane_count + 3)};
}

HWY_FLATTEN void bound_beams(const NetworkView& network, const ScreenStation& anchor, cpu::CandidatePool& pool,
                             int first) {
    const ScreenView screen = network.screen;
    const ScreenStation own = anchor;
    for (int at = first; at < pool.count; at += lane_count) {
        const ScreenEnd<Floats>& peer = load_records(screen.peers.data, &pool.peers[at]);
        store(beam_bound_mw(screen, network.channels, own, peer, geometry_of(screen, own, peer)), &pool.bounds_mw[at]);
    }
}

template <class M>
HWY_FLATTEN HWY_NOINLINE void bound_terrain_by(const NetworkView& network, const ScreenStation& anchor,
                                               cpu::CandidatePool& pool, int first) {
    const ScreenView screen = network.screen;
    const FloorView floor = network.physics.environment.terrain.floor;
    const ScreenStation own = anchor;
    std::array<int, lane_count> carriers{};
    for (int at = first; at < pool.count; at += lane_count) {
        const ScreenEnd<Floats>& peer = load_records(screen.peers.data, &pool.peers[at]);
        store(peer.carrier + Ints(own.carrier), carriers.data());
        store(terrain_bound_mw<M>(screen, floor, own, peer,
                                  load_records(screen.limits.of<M>().carriers.data, carriers.data()),
                                  load(&pool.bounds_mw[at])),
              &pool.bounds_mw[at]);
    }
}

void bound_terrain(const NetworkView& network, const ScreenStation& anchor, cpu::CandidatePool& pool, int first) {
    with_model(network.physics.propagation.model, [&]<class M>(M) {
        if constexpr (has_terrain_bound<M>) {
            bound_terrain_by<M>(network, anchor, pool, first);
        }
    });
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(screen_anchor);
HWY_EXPORT(split_pool);
HWY_EXPORT(bound_beams);
HWY_EXPORT(bound_terrain);
HWY_EXPORT(target_name);

int cpu::screen(const NetworkView& network, int anchor, const AnchorOutline& own, CandidatePool& pool) {
    return HWY_DYNAMIC_DISPATCH(screen_anchor)(network, anchor, own, pool);
}

Unranked cpu::take_strongest(CandidatePool& pool, float least_mw, CandidatePool& taken) {
    return pool.count == 0 ? Unranked{} : HWY_DYNAMIC_DISPATCH(split_pool)(pool, least_mw, taken);
}

void cpu::tighten(const NetworkView& network, const ScreenStation& own, Tier tier, CandidatePool& pool, int first) {
    if (first == pool.count) {
        return;
    }
    // The last vector's spare lanes repeat a peer.
    std::fill_n(&pool.peers[pool.count], batch_size, pool.peers[first]);
    if (tier == Tier::beam) {
        HWY_DYNAMIC_DISPATCH(bound_beams)(network, own, pool, first);
    } else {
        HWY_DYNAMIC_DISPATCH(bound_terrain)(network, own, pool, first);
    }
}

const char* cpu::instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

} // namespace rikaku
#endif
