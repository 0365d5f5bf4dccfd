#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/sharing/plan.hpp"
#include "rikaku/kernels/sharing/emitter_tables.hpp"
#include "rikaku/kernels/sharing/sum_curve.hpp"

namespace rikaku {

/// What to sample of one deployment around one victim.
struct SampleRequest {
    const Victim* victim;
    std::size_t deployment;
    int round; ///< Requests with different rounds get independent samples.
    int samples;
    Bands bands;         ///< Nothing nearer than their start is sampled.
    double rarest_share; ///< Of the time.
    float even_share = 0;
    double far_km = infinity; ///< Nothing further is sampled.
};

/// A sharing study on its terrain: the tables that the back end reads, and the jobs that it is given.
class SharingModel {
public:
    /// A known station on the ground.
    struct Place {
        Site site;
        double ground_m;
    };

    /// The arguments must outlive it. The network needs the plan's channels among its spare ones.
    SharingModel(const SharingPlan& plan, const Scenario& scenario, const Network& network, std::uint64_t seed);

    const SharingPlan& plan() const { return *plan_; }
    const Scenario& scenario() const { return *scenario_; }
    const Network& network() const { return *network_; }
    /// The network's, at the scenario's own time percentage. The links' [[criterion]] tables do not judge a deployment.
    const Physics& physics() const { return physics_; }
    const SamplingView& view() const { return view_; }
    std::uint64_t seed() const { return seed_; }
    std::size_t deployment_count() const { return scenario_->deployments.size(); }
    const DeploymentSpec& spec(std::size_t deployment) const { return scenario_->deployments[deployment].spec; }
    const std::vector<Place>& stations(std::size_t deployment) const { return stations_[deployment]; }

    // These two need a deployment that is in the victim's scope.
    const Emitter& emitter(const Victim& victim, std::size_t deployment) const {
        return view_.emitters[emitter_number(victim, deployment)];
    }
    /// See `SamplingJob::level_db`.
    double level_db(const Victim& victim, std::size_t deployment) const;

    /// Bands that span two distances.
    static Bands bands_between(double near_km, double far_km) {
        return {float(near_km), float(Bands::count / std::log2(max(1.01, far_km / near_km)))};
    }
    Bands all_bands() const { return bands_between(view_.physics.same_site_km, view_.physics.max_distance_km); }

    /// The jobs are equally large. There are none if the deployment has no scattered device for the victim.
    std::vector<SamplingJob> jobs_for(const SampleRequest& request) const;

private:
    int emitter_number(const Victim& victim, std::size_t deployment) const {
        return emitter_of_channel_[deployment][victim.couplings[deployment]->worst];
    }

    const SharingPlan* plan_;
    const Scenario* scenario_;
    const Network* network_;
    std::uint64_t seed_;
    EmitterTables tables_;
    Physics physics_;
    SamplingView view_;
    std::vector<std::vector<int>> emitter_of_channel_; ///< By deployment.
    std::vector<std::vector<Place>> stations_;
};

/// A job's histogram is for the greatest power on the worst channel. This spreads it over all powers and channels.
Histogram over_all_steps(const ChannelCoupling& coupling, const Histogram& histogram);

double farthest_corner_km(const Site& from, const Bounds& box);

/// The samples that each deployment gets around each victim at first.
int first_sample_count(const SharingSettings& settings);

} // namespace rikaku
