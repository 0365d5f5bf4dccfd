#include "rikaku/kernels/sharing/gain_distribution.hpp"

#include "rikaku/kernels/pairs/budget.hpp"

#include <numeric>

namespace rikaku {
namespace {

constexpr double deepest_gain_db = -150;

/// The distribution of a loss that is given by its normal quantile.
template <class Loss>
GainDistribution by_normal_quantile(const Loss& loss_db) {
    constexpr int steps_per_unit = 200;
    constexpr int reach = 1500;
    GainDistribution gains;
    for (int step = -reach; step <= reach; ++step) {
        const double z = double(step) / steps_per_unit;
        gains.add(-loss_db(z), exp(-z * z / 2) / (sqrt(2 * pi) * steps_per_unit));
    }
    return gains.trimmed();
}

} // namespace

GainDistribution GainDistribution::fixed(double db) {
    GainDistribution gains;
    gains.add(db, 1);
    return gains.trimmed();
}

GainDistribution GainDistribution::of_clutter(double frequency_ghz, double distance_km) {
    return by_normal_quantile([&](double z) { return terrestrial_clutter_db(frequency_ghz, distance_km, z); });
}

GainDistribution GainDistribution::of_building(Building building, double frequency_ghz, double elevation_deg) {
    if (building == Building::none) {
        return fixed(0);
    }
    return by_normal_quantile([&](double z) { return building_entry_db(building, frequency_ghz, elevation_deg, z); });
}

GainDistribution GainDistribution::of_pattern(const PatternTable& patterns, int pattern, double elevation_deg) {
    constexpr int steps = 2048;
    // The azimuths are closest together in the main beam.
    const auto azimuth_deg = [](double step) { return 180 * step * abs(step) / (steps * steps); };
    const Station antenna{.boresight = boresight_towards(0, 0)};
    const double slope = std::tan(clamp(elevation_deg, -89.9, 89.9) * radians_per_degree);
    GainDistribution gains;
    for (int step = -steps; step < steps; ++step) {
        const Aspect<double> aspect = aspect_of(antenna, bearing_of(azimuth_deg(step + 0.5)), slope);
        gains.add(patterns.gains(pattern, aspect).co_dbi - patterns.entries[pattern].peak_dbi,
                  (azimuth_deg(step + 1) - azimuth_deg(step)) / 360);
    }
    return gains.trimmed();
}

void GainDistribution::add(double db, double share) {
    const double bins = max(db, deepest_gain_db) * level::bins_per_db;
    const int below = to_int(floor(bins));
    if (shares_.empty() || below < lowest_) {
        shares_.insert(shares_.begin(), shares_.empty() ? 0 : lowest_ - below, 0);
        lowest_ = below;
    }
    const std::size_t entry = below - lowest_;
    if (entry + 2 > shares_.size()) {
        shares_.resize(entry + 2);
    }
    const double upper = share * level::upper_share(bins - below);
    shares_[entry] += share - upper;
    shares_[entry + 1] += upper;
}

GainDistribution GainDistribution::with(const GainDistribution& other) const {
    GainDistribution sum;
    sum.lowest_ = lowest_ + other.lowest_;
    sum.shares_.resize(shares_.size() + other.shares_.size() - 1);
    for (std::size_t own = 0; own < shares_.size(); ++own) {
        const double share = shares_[own];
        for (std::size_t its = 0; its < other.shares_.size(); ++its) {
            sum.shares_[own + its] += share * other.shares_[its];
        }
    }
    return sum;
}

GainDistribution GainDistribution::trimmed() const {
    constexpr int most_bins = level::bin_count / 2;
    int last = static_cast<int>(shares_.size()) - 1;
    double dropped = shares_[last];
    while (dropped < 1e-13) {
        dropped += shares_[--last];
    }
    int first = 0;
    double merged = shares_[0];
    while (first < last && (merged < 1e-3 || last - first >= most_bins)) {
        merged += shares_[++first];
    }
    GainDistribution kept;
    kept.lowest_ = lowest_ + first;
    kept.shares_.assign(shares_.begin() + first, shares_.begin() + last + 1);
    kept.shares_.front() = merged;
    return kept;
}

double GainDistribution::mean() const {
    const double step = from_db(1.0 / level::bins_per_db);
    const double over_lowest = std::accumulate(shares_.rbegin(), shares_.rend(), 0.0,
                                               [&](double above, double share) { return above * step + share; });
    return over_lowest * from_db(db_at(0));
}

ArrayGains::ArrayGains(const AntennaArray& array) : array_(array), beams_(4096) {
    constexpr int entries_per_turn = 16384;
    // Steps by the powers of the plastic number cover a square evenly, however few are taken in a row.
    constexpr double plastic = 1.324717957244746;
    for (std::size_t i = 0; i < beams_.size(); ++i) {
        const auto within = [&](const std::array<double, 2>& range, double step) {
            return blend(range[0], range[1], std::fmod(0.5 + double(i) * step, 1.0));
        };
        beams_[i] = array.phase_steps(
            {within(array.beam_azimuth_deg, 1 / plastic), within(array.beam_elevation_deg, 1 / square(plastic))});
    }
    for (int entry = 0; entry < entries_per_turn; ++entry) {
        factors_db_[0].push_back(float(to_db(array_factor(array.columns, (entry + 0.5) / entries_per_turn))));
        factors_db_[1].push_back(float(to_db(array_factor(array.rows, (entry + 0.5) / entries_per_turn))));
    }
}

GainDistribution ArrayGains::at(double elevation_deg) const {
    constexpr int azimuths = 1440;
    constexpr int beams_each = 128;
    const auto factor_db = [&](int plane, double step) {
        constexpr double whole_turns = 16; // More than any step, so that the index is positive.
        const std::vector<float>& table = factors_db_[plane];
        return table[to_int((step + whole_turns) * double(table.size())) & (table.size() - 1)];
    };
    GainDistribution gains;
    for (int i = 0; i < azimuths; ++i) {
        const Direction path = array_.in_panel_frame({(i + 0.5) * 360 / azimuths - 180, elevation_deg});
        const double element_db = array_.element_dbi(path) - array_.peak_dbi();
        const std::array<double, 2> steps = array_.phase_steps(path);
        for (int k = 0; k < beams_each; ++k) {
            const std::array<double, 2>& beam = beams_[(i * beams_each + k) & (beams_.size() - 1)];
            gains.add(element_db + factor_db(0, steps[0] - beam[0]) + factor_db(1, steps[1] - beam[1]),
                      1.0 / (azimuths * beams_each));
        }
    }
    return gains.trimmed();
}

} // namespace rikaku
