#include "rikaku/kernels/sharing/emitter_tables.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr int elevation_classes = 2 * SpreadClasses::steepest + 1;

bool is_even_all_round(const Pattern& pattern) {
    return !pattern.has_sides() && std::ranges::all_of(pattern.co, [&](const PatternPiece& piece) {
        return piece.dbi == pattern.peak_dbi && piece.linear == 0 && piece.log == 0 && piece.square == 0;
    });
}

template <class Make>
std::vector<GainDistribution> distributions(int count, const Make& make) {
    std::vector<GainDistribution> all(count);
    tbb::parallel_for(0, count, [&](int i) { all[i] = make(i); });
    return all;
}

/// By class of elevation. It is empty for an antenna that has its peak gain all round.
std::vector<GainDistribution> antenna_gains(const DeploymentSpec& deployment, const PatternTable& patterns,
                                            const Pattern& pattern) {
    if (deployment.array) {
        const ArrayGains gains(*deployment.array);
        return distributions(elevation_classes, [&](int i) { return gains.at(SpreadClasses::elevation_deg_of(i)); });
    }
    return distributions(is_even_all_round(pattern) ? 0 : elevation_classes, [&](int i) {
        return GainDistribution::of_pattern(patterns, deployment.pattern, SpreadClasses::elevation_deg_of(i));
    });
}

} // namespace

double greatest_power_dbm(const DeploymentSpec& deployment) {
    return std::ranges::max(deployment.powers_dbm, {}, &Choice::value).value;
}

int EmitterTables::add(const DeploymentSpec& deployment, const DensityGrid& density, const std::vector<int>& carriers,
                       const Physics& physics, const Pattern& pattern) {
    const int first = static_cast<int>(emitters_.size());
    const std::vector<GainDistribution> antenna = antenna_gains(deployment, physics.patterns, pattern);
    for (const int carrier : carriers) {
        const double frequency_ghz = physics.carriers[carrier].frequency_ghz;
        Emitter emitter{.density = density,
                        .classes = {static_cast<int>(spreads_.size()),
                                    !antenna.empty() || deployment.building != Building::none,
                                    deployment.clutter == ClutterModel::terrestrial, float(frequency_ghz)},
                        .carrier = carrier};
        emitter.heights.first = static_cast<int>(heights_.size());
        for (const auto [mast_m, share] : deployment.heights_m) {
            heights_.push_back({float(deployment.path_mast_m(mast_m)), float(share),
                                float(-deployment.height_loss_db(frequency_ghz, mast_m))});
            emitter.highest_mast_m = max(emitter.highest_mast_m, heights_.back().mast_m);
        }
        emitter.heights.last = static_cast<int>(heights_.size());
        add_spreads(deployment, emitter.classes, antenna);
        add_octave_shares(deployment, emitter);
        emitters_.push_back(emitter);
    }
    return first;
}

void EmitterTables::add_spreads(const DeploymentSpec& deployment, const SpreadClasses& classes,
                                const std::vector<GainDistribution>& antenna) {
    // A building alone treats upward and downward paths alike, so the downward classes serve both.
    const int own_classes = antenna.empty() ? classes.elevations() / 2 + 1 : classes.elevations();
    const std::vector<GainDistribution> by_elevation = distributions(own_classes, [&](int i) {
        const GainDistribution walls = GainDistribution::of_building(deployment.building, classes.frequency_ghz,
                                                                     SpreadClasses::elevation_deg_of(i));
        return antenna.empty() ? walls : walls.with(antenna[i]).trimmed();
    });
    for (int distance_class = 0; distance_class < classes.distances(); ++distance_class) {
        const GainDistribution clutter =
            distance_class == 0
                ? GainDistribution::fixed(0)
                : GainDistribution::of_clutter(classes.frequency_ghz, SpreadClasses::distance_km_of(distance_class));
        const std::vector<GainDistribution> whole =
            distributions(own_classes, [&](int i) { return clutter.with(by_elevation[i]).trimmed(); });
        const std::size_t first = spreads_.size();
        for (int i = 0; i < classes.elevations(); ++i) {
            const Spread spread = i < own_classes ? store(whole[i]) : spreads_[first + classes.elevations() - 1 - i];
            spreads_.push_back(spread);
        }
    }
}

Spread EmitterTables::store(const GainDistribution& gains) {
    const Spread spread{static_cast<int>(shares_.size()), static_cast<int>(gains.shares().size()), gains.lowest(),
                        float(gains.mean())};
    const double step_down = from_db(-1.0 / level::bins_per_db);
    double below = 0;
    for (const double share : gains.shares()) {
        shares_.push_back(float(share));
        power_below_.push_back(float(below));
        below = (below + share) * step_down;
    }
    return spread;
}

void EmitterTables::add_octave_shares(const DeploymentSpec& deployment, Emitter& emitter) {
    const double greatest_dbm = greatest_power_dbm(deployment);
    double mean_power = 0;
    for (const auto [dbm, share] : deployment.powers_dbm) {
        mean_power += share * from_db(dbm - greatest_dbm);
    }
    emitter.mean_power = float(mean_power);
    emitter.first_octave = static_cast<int>(octave_shares_.size());
    octave_shares_.resize(octave_shares_.size() + Emitter::octaves);
    const Spread& distant = spreads_[emitter.classes.spread_of(emitter.classes.distances() - 1, 0)];
    for (const auto [dbm, share] : deployment.powers_dbm) {
        for (int entry = 0; entry < distant.size; ++entry) {
            const double over_mean_db = double(distant.lowest + entry) / level::bins_per_db + dbm - greatest_dbm -
                                        to_db(mean_power * distant.mean);
            // The guide's levels are themselves uncertain by some decibels.
            constexpr std::array<float, 5> blur{0.05F, 0.2F, 0.5F, 0.2F, 0.05F};
            const int lowest = int(std::lround(over_mean_db / to_db(2))) + Emitter::mean_octave - 2;
            for (int i = 0; i < std::ssize(blur); ++i) {
                octave_shares_[emitter.first_octave + clamp(lowest + i, 0, Emitter::octaves - 1)] +=
                    blur[i] * float(share) * shares_[distant.first + entry];
            }
        }
    }
}

void EmitterTables::show_in(SamplingView& view) const {
    view.emitters = span_of(emitters_);
    view.heights = span_of(heights_);
    view.octave_shares = span_of(octave_shares_);
    view.spreads = {span_of(spreads_), span_of(shares_), span_of(power_below_)};
    for (const Emitter& emitter : emitters_) {
        view.octaves_per_cell = max(view.octaves_per_cell, emitter.heights.size() + 1);
    }
}

} // namespace rikaku
