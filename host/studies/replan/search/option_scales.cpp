#include "rikaku/host/studies/replan/search/option_scales.hpp"

#include <algorithm>

namespace rikaku::planning {
namespace {

constexpr int quad = ListTables::padding;
using Quad = float __attribute__((vector_size(quad * sizeof(float)), aligned(alignof(float))));

// NOLINTNEXTLINE(readability-non-const-parameter): the caller writes through the result.
Quad& quad_at(float* address) { return *reinterpret_cast<Quad*>(address); }
Quad quad_at(const float* address) { return *reinterpret_cast<const Quad*>(address); }

Quad burdens_of(Quad loads) { return loads > 1 ? 1.5F - 0.5F / loads : 0.01F * loads; }

/// An edge's factor if the moving row keeps its polarisation of the table, and if it flips that.
std::array<float, 2> polarization_factors(const Edge& edge, Polarization moving, const TunedRow& other) {
    const std::array<float, 3> factors{edge.crossed, 1, 1};
    const int product = int(moving) * other.polarization;
    return {factors[1 + product], factors[1 - product]};
}

} // namespace

void OptionScales::weigh(const PlanState& state, int hop) {
    const std::vector<int>& rows = state.problem().hops[hop].rows;
    width_ = state.model().tables_of(state.problem().rows[rows.front()].channel_list).width;
    burdens_.assign(std::size_t{2} * width_, 0);
    for (const int row : rows) {
        weigh_own_receiver(state, row);
        weigh_victims(state, row);
    }
}

void OptionScales::weigh_own_receiver(const PlanState& state, int row) {
    const ChannelModel& model = state.model();
    const Row& own = state.problem().rows[row];
    const ListTables& tables = model.tables_of(own.channel_list);
    const int count = model.channel_count(own.channel_list);
    const int width = width_;
    sums_.assign(burdens_.size(), float(state.corrections()[row]));
    float* const sums = sums_.data();
    for (const Edge& edge : state.coupling().into(row)) {
        const TunedRow& from = state.tuned(edge.row);
        if (from.hop == own.hop) {
            for (int k = 0; k < count; ++k) {
                const float level = state.level(edge, edge.row, {k}, row, {k});
                sums[k] += level;
                sums[width + k] += level;
            }
        } else if (const int start = tables.start_of[from.number]; start >= 0) {
            const auto [as_is, flipped] = polarization_factors(edge, own.polarization, from);
            const float level = from.level(edge);
            const float* const passed = &tables.passed[start];
            for (int k = 0; k < width; k += quad) {
                const Quad levels = quad_at(passed + k) * level;
                quad_at(sums + k) += levels * as_is;
                quad_at(sums + width + k) += levels * flipped;
            }
        }
    }
    const float now = burden(float(state.sum(row) / state.limit(row)));
    for (int k = 0; k < count; ++k) {
        const float limit = model.limit(row, k, state.assignment().lowered[row]);
        burdens_[k] += burden(sums[k] / limit) - now;
        burdens_[width + k] += burden(sums[width + k] / limit) - now;
    }
}

void OptionScales::weigh_victims(const PlanState& state, int row) {
    const Row& own = state.problem().rows[row];
    const TunedRow sender = state.tuned(row);
    const ListTables& tables = state.model().tables_of(own.channel_list);
    const float power = state.model().power_ratio(state.assignment().lowered[row]);
    const std::ptrdiff_t width = width_;
    const float* const weights = tables.weights.data();
    float* const burdens = burdens_.data();
    for (const Edge& edge : state.coupling().out_of(row)) {
        const TunedRow& victim = state.tuned(edge.row);
        const bool is_idle = edge.most < telling_share * victim.limit && abs(victim.sum - victim.limit) > edge.most;
        const int start = tables.start_of[victim.number];
        if (is_idle || victim.hop == own.hop || start < 0) {
            continue;
        }
        const float per_limit = 1 / victim.limit;
        const float rest = float(victim.sum - state.level(edge, sender, victim)) * per_limit;
        const float now = burden(float(victim.sum) * per_limit);
        const auto [as_is, flipped] = polarization_factors(edge, own.polarization, victim);
        const float* const passed = &tables.passed[start + width];
        for (int k = 0; k < width; k += quad) {
            const Quad levels = quad_at(weights + k) * edge.levels[0] + quad_at(weights + width + k) * edge.levels[1] +
                                quad_at(weights + 2 * width + k) * edge.levels[2];
            const Quad loads = (levels > 0 ? levels : 0) * quad_at(passed + k) * (power * per_limit);
            quad_at(burdens + k) += burdens_of(rest + loads * as_is) - now;
            quad_at(burdens + width + k) += burdens_of(rest + loads * flipped) - now;
        }
    }
}

} // namespace rikaku::planning
