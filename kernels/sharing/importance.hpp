#pragma once

// From the guide's rough levels to each cell's chance of being sampled.

#include "rikaku/kernels/sharing/guide.hpp"

namespace rikaku {

/// Works out how much a device in each octave matters to the curve.
///
/// A device matters in inverse proportion to the number of devices that are as strong. So each decade of the curve
/// gets about as many samples. Below the median of the sum, a device matters in proportion to its power.
class OctaveRanking {
public:
    RIKAKU_HOST_DEVICE OctaveRanking(const SamplingView& view, const SamplingJob& job, const Guide& guide)
        : job_(&job), shares_(&view.octave_shares[view.emitters[job.emitter].first_octave]), importance_(guide.ranking),
          counts_(importance_ + Guide::counts_per_sector), influence_(counts_ + Guide::counts_per_sector),
          by_sector_(guide.counts) {}

    template <class Team>
    RIKAKU_HOST_DEVICE void run(const Team& team) const {
        for_each_index(team, Guide::counts_per_sector, [&](int octave) {
            float count = 0;
            for (int sector = 0; sector < Fan::sectors; ++sector) {
                count += by_sector_[sector * Guide::counts_per_sector + octave];
            }
            counts_[octave] = count;
        });
        for_each_index(team, octave_count, [&](int octave) { importance_[octave] = spread_count(octave); });
        team.once([&] { find_influence(); });
        for_each_index(team, octave_count, [&](int octave) { importance_[octave] = spread_influence(octave); });
        team.once([&] { add_safeguards(); });
    }

private:
    /// The devices that reach an octave, once each is spread about its mean.
    RIKAKU_HOST_DEVICE float spread_count(int octave) const {
        float count = 0;
        for (int entry = 0; entry < Emitter::octaves; ++entry) {
            const int from = octave + Emitter::mean_octave - entry;
            count += from >= 0 && from < octave_count ? shares_[entry] * counts_[from] : 0;
        }
        return count;
    }

    RIKAKU_HOST_DEVICE float spread_influence(int octave) const {
        float sum = 0;
        for (int entry = 0; entry < Emitter::octaves; ++entry) {
            sum += shares_[entry] * influence_[clamp(octave + entry - Emitter::mean_octave, 0, octave_count - 1)];
        }
        return sum;
    }

    /// `importance_` holds the spread counts.
    RIKAKU_HOST_DEVICE void find_influence() const {
        constexpr int least_octave = reference_octave - 22; // No one asks for levels further below the noise.
        float weaker = 0; // The power of the weaker devices, as a number of devices of this octave.
        for (int octave = 0; octave < octave_count; ++octave) {
            influence_[octave] = weaker;
            weaker = (weaker + importance_[octave]) / 2;
        }
        float stronger = 0;
        bool is_below_median = false;
        for (int octave = octave_count - 1; octave >= 0; --octave) {
            stronger += importance_[octave];
            // The weaker devices together reach this octave only if their mean comes near to it.
            const float nearness = min(influence_[octave] / job_->most_devices, 2.0F);
            const float as_strong =
                stronger + job_->most_devices * square(nearness * square(nearness)) + job_->fewest_devices;
            // The power gives the common levels somewhat more samples, since their sums need them.
            influence_[octave] =
                is_below_median ? influence_[octave + 1] / 2 : std::exp2(-0.93F * std::log2(as_strong));
            is_below_median = is_below_median || as_strong > job_->most_devices || octave <= least_octave;
        }
    }

    /// Some samples go by the square root of the importance, for the places that the guide takes to be far weaker than
    /// they are. Some go by power alone, for the mean.
    RIKAKU_HOST_DEVICE void add_safeguards() const {
        constexpr float tiny = 1e-30F;
        float plain_sum = tiny;
        float root_sum = tiny;
        float power_sum = tiny;
        for (int octave = 0; octave < octave_count; ++octave) {
            plain_sum += counts_[octave] * importance_[octave];
            root_sum += counts_[octave] * sqrt(importance_[octave]);
            power_sum += counts_[octave] * std::exp2(float(octave - reference_octave));
        }
        for (int octave = 0; octave < octave_count; ++octave) {
            const float plain = importance_[octave];
            const float mixed = 0.75F * plain / plain_sum + 0.18F * sqrt(plain) / root_sum +
                                0.07F * std::exp2(float(octave - reference_octave)) / power_sum;
            importance_[octave] = (1 - job_->even_share) * min(mixed, 1 / tiny);
        }
        importance_[octave_count] = job_->even_share / (counts_[octave_count] + tiny);
    }

    const SamplingJob* job_;
    const float* shares_;
    float* importance_;
    float* counts_;
    float* influence_;
    const float* by_sector_;
};

/// The importance of a km2 of one cell. The neighbouring sectors count too, since a shadow's edge or a town can lie
/// between two rays.
class CellImportance {
public:
    RIKAKU_HOST_DEVICE CellImportance(const SamplingView& view, const Guide& guide, int sector, int ring)
        : ranking_(guide.ranking) {
        const std::ptrdiff_t own = sector * Fan::rings + ring;
        const std::ptrdiff_t left = max(sector - 1, 0) * Fan::rings + ring;
        const std::ptrdiff_t right = min(sector + 1, Fan::sectors - 1) * Fan::rings + ring;
        const float* const densities = guide.densities;
        density_ = densities[own] > 0 ? 0.8F * densities[own] + 0.1F * (densities[left] + densities[right]) : 0;
        own_ = guide.octaves + own * view.octaves_per_cell;
        left_ = guide.octaves + left * view.octaves_per_cell;
        right_ = guide.octaves + right * view.octaves_per_cell;
        by_luck_ = Guide::luck * with_neighbours(0);
    }

    RIKAKU_HOST_DEVICE bool is_empty() const { return density_ == 0; }

    /// As if all its devices had that height.
    RIKAKU_HOST_DEVICE float at(int height) const {
        return density_ * (with_neighbours(1 + height) + by_luck_) + ranking_[octave_count];
    }

    RIKAKU_HOST_DEVICE float of_all(const DeviceHeight* heights, int count) const {
        float sum = 0;
        for (int height = 0; height < count; ++height) {
            sum += heights[height].share * at(height);
        }
        return sum;
    }

private:
    RIKAKU_HOST_DEVICE float with_neighbours(int entry) const {
        return 0.7F * ranking_[own_[entry]] + 0.15F * (ranking_[left_[entry]] + ranking_[right_[entry]]);
    }

    const float* ranking_;
    float density_;
    float by_luck_;
    const std::uint8_t* own_;
    const std::uint8_t* left_;
    const std::uint8_t* right_;
};

RIKAKU_HOST_DEVICE inline void weigh_sector(const SamplingView& view, const SamplingJob& job, const Guide& guide,
                                            int sector) {
    const Range heights = view.emitters[job.emitter].heights;
    double sum = 0;
    for (int ring = 0; ring < Fan::rings; ++ring) {
        if (const CellImportance cell(view, guide, sector, ring); !cell.is_empty()) {
            sum += job.fan.area_km2(sector, ring) * cell.of_all(&view.heights[heights.first], heights.size());
        }
        guide.cumulative[sector * Fan::rings + ring] = sum;
    }
}

RIKAKU_HOST_DEVICE inline void add_up_sectors(const Guide& guide) {
    double sum = 0;
    for (int sector = 0; sector < Fan::sectors; ++sector) {
        sum += guide.cumulative[(sector + 1) * Fan::rings - 1];
        guide.sector_ends[sector] = sum;
    }
}

} // namespace rikaku
