#include "rikaku/host/studies/sharing/exclusion.hpp"

#include "rikaku/host/studies/sharing/curve_estimate.hpp"

namespace rikaku {

ExclusionSearch::ExclusionSearch(const SharingModel& model, const Victim& victim, const std::vector<SamplePool>& pools,
                                 const std::vector<KnownStation>& stations)
    : model_(&model), victim_(&victim), bands_(model.all_bands()),
      is_finished_(std::ranges::all_of(pools, [](const SamplePool& pool) { return pool.samples() == 0; })) {
    find_radius(pools, stations);
}

void ExclusionSearch::ask(std::vector<std::pair<SampleRequest, SamplePool*>>& requests) {
    constexpr int first_round = 100; // The curve's rounds come before it.
    const Physics& physics = model_->view().physics;
    // If the radius lay at the start of the last bands, it may be far inside them.
    const double near_km =
        max(physics.same_site_km, radius_km_ / (radius_km_ > bands_.start_km(1) || round_ == 0 ? 1.5 : 4));
    bands_ = SharingModel::bands_between(near_km, min(physics.max_distance_km, 5 * near_km));
    pools_.assign(model_->deployment_count(), {});
    const double rarest_share = victim_->rarest_share();
    const int samples = first_sample_count(model_->scenario().sharing) / 2;
    for (std::size_t deployment = 0; deployment < pools_.size(); ++deployment) {
        requests.emplace_back(SampleRequest{victim_, deployment, first_round + round_, samples, bands_, rarest_share},
                              &pools_[deployment]);
    }
    ++round_;
}

void ExclusionSearch::go_on(const std::vector<KnownStation>& stations) {
    constexpr int most_rounds = 6;
    const Physics& physics = model_->view().physics;
    find_radius(pools_, stations);
    for (const SamplePool& pool : std::exchange(pools_, {})) {
        paths_ += pool.counts().paths;
    }
    const bool may_be_nearer = radius_km_ < 1.01 * bands_.first_km && bands_.first_km > 1.01 * physics.same_site_km;
    const bool may_be_further = radius_km_ > bands_.start_km(Bands::count - 1) &&
                                bands_.start_km(Bands::count) < 0.99 * physics.max_distance_km;
    is_finished_ = round_ == most_rounds || !(may_be_nearer || may_be_further);
}

void ExclusionSearch::find_radius(const std::vector<SamplePool>& pools, const std::vector<KnownStation>& stations) {
    const double reach_km = model_->view().physics.max_distance_km;
    // By band: the devices in it and beyond.
    std::vector<Histogram> beyond(Bands::count + 1, Histogram(level::bin_count));
    for (std::size_t deployment = 0; deployment < pools.size(); ++deployment) {
        const std::vector<Histogram> bands = pools[deployment].bands(*victim_->couplings[deployment]);
        for (std::size_t band = 0; band < bands.size(); ++band) {
            add_to(beyond[band], bands[band]);
        }
    }
    for (int band = Bands::count - 1; band > 0; --band) {
        add_to(beyond[band - 1], beyond[band]);
    }
    const auto passes = [&](double km) {
        const int band = bands_.band_of(float(km));
        const double end_km =
            band + 1 == Bands::count ? max(reach_km, bands_.start_km(band + 1)) : bands_.start_km(band + 1);
        const double inside = clamp(log(km / bands_.start_km(band)) / log(end_km / bands_.start_km(band)), 0.0, 1.0);
        Histogram left(level::bin_count);
        add_to(left, beyond[band], 1 - inside);
        add_to(left, beyond[band + 1], inside);
        const auto outside = powers_of(stations, [&](const KnownStation& station) { return station.distance_km > km; });
        return meets_limits(SumCurve(std::move(left), outside), victim_->limits);
    };
    double near_km = bands_.first_km;
    radius_km_ = reach_km;
    while (radius_km_ > 1.001 * near_km) {
        const double middle_km = sqrt(near_km * radius_km_);
        (passes(middle_km) ? radius_km_ : near_km) = middle_km;
    }
}

} // namespace rikaku
