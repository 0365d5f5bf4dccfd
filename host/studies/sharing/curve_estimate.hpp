#pragma once

// A curve with its sampling error, and its verdict. Levels are over the victim's reference level.

#include "rikaku/host/studies/sharing/plan.hpp"
#include "rikaku/kernels/sharing/sum_curve.hpp"

namespace rikaku {

void add_to(Histogram& sum, const Histogram& more, double factor = 1);

bool meets_limits(const SumCurve& curve, const std::vector<TimeLimit>& limits);

class CurveEstimate {
public:
    struct Level {
        double db = 0;
        double error_db = 0;
        double share_error_db = 0; ///< That of the share of the time, as a ratio.

        UncertainLevel shifted(double by_db) const { return {float(db + by_db), float(error_db)}; }
    };

    /// `replicates` are independent estimates of the scattered devices. There are none if all stations are known.
    CurveEstimate(std::vector<Histogram> replicates, std::vector<const StationPower*> stations);

    Level level(double share) const;
    Level mean() const;
    /// The greatest factor on the scattered devices that meets the limits, from 0 to infinity.
    double density_factor(const std::vector<TimeLimit>& limits) const;

private:
    /// How far each replicate is from their mean, by one weight for each bin.
    std::vector<double> deviations(const Histogram& weights) const;

    std::vector<Histogram> replicates_; ///< Less their mean.
    std::vector<const StationPower*> stations_;
    Histogram mean_;
    SumCurve curve_;
};

} // namespace rikaku
