#pragma once

#include "rikaku/kernels/sharing/gain_distribution.hpp"
#include "rikaku/kernels/sharing/sampling.hpp"

namespace rikaku {

/// Owns the emitters of a `SamplingView`, with their heights and spreads.
class EmitterTables {
public:
    /// Adds an emitter for each of the carriers, in their order. It returns the number of the first.
    int add(const DeploymentSpec& deployment, const DensityGrid& density, const std::vector<int>& carriers,
            const Physics& physics, const Pattern& pattern);

    /// Sets the parts of the view that it owns.
    void show_in(SamplingView& view) const;

private:
    void add_spreads(const DeploymentSpec& deployment, const SpreadClasses& classes,
                     const std::vector<GainDistribution>& antenna);
    Spread store(const GainDistribution& gains);
    void add_octave_shares(const DeploymentSpec& deployment, Emitter& emitter);

    std::vector<Emitter> emitters_;
    std::vector<DeviceHeight> heights_;
    std::vector<float> octave_shares_;
    std::vector<Spread> spreads_;
    std::vector<float> shares_;
    std::vector<float> power_below_;
};

double greatest_power_dbm(const DeploymentSpec& deployment);

} // namespace rikaku
