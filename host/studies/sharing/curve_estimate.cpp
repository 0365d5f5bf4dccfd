#include "rikaku/host/studies/sharing/curve_estimate.hpp"

#include "rikaku/kernels/sharing/sampling.hpp"

#include <numeric>

namespace rikaku {
namespace {

/// From the root of the replicates' summed squares to the standard error of their mean, and to half a 95 % interval.
constexpr double standard_factor = 0.0645497;               // 1 / sqrt(16 * 15)
constexpr double interval_factor = 2.131 * standard_factor; // By Student's t.
static_assert(SamplingJob::replicates == 16);

/// A sum that rests on few samples is skewed, and the truth may lie beyond the strongest of them. The interval is
/// then widened, up to three times for a single sample.
double widening(double sum, double length) { return 1.03 + 2 * min(1.0, square(standard_factor * length / sum)); }

double root_of_squares(const std::vector<double>& values) {
    return sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

Histogram mean_of(const std::vector<Histogram>& replicates) {
    Histogram mean(level::bin_count);
    for (const Histogram& replicate : replicates) {
        add_to(mean, replicate, 1 / double(replicates.size()));
    }
    return mean;
}

} // namespace

void add_to(Histogram& sum, const Histogram& more, double factor) {
    std::ranges::transform(sum, more, sum.begin(), [=](double own, double its) { return own + factor * its; });
}

bool meets_limits(const SumCurve& curve, const std::vector<TimeLimit>& limits) {
    return std::ranges::all_of(
        limits, [&](const TimeLimit& limit) { return curve.share_above(limit.level_db) <= limit.share; });
}

CurveEstimate::CurveEstimate(std::vector<Histogram> replicates, std::vector<const StationPower*> stations)
    : replicates_(std::move(replicates)), stations_(std::move(stations)), mean_(mean_of(replicates_)),
      curve_(mean_, stations_) {
    for (Histogram& replicate : replicates_) {
        add_to(replicate, mean_, -1);
    }
}

std::vector<double> CurveEstimate::deviations(const Histogram& weights) const {
    std::vector<double> found(replicates_.size());
    std::ranges::transform(replicates_, found.begin(), [&](const Histogram& replicate) {
        return std::transform_reduce(replicate.begin(), replicate.end(), weights.begin(), 0.0);
    });
    return found;
}

/// The replicates show in which way the histogram is uncertain for this level. The histogram is moved both ways to
/// the ends of its interval, and the level is read there. That also holds where the curve is flat or bent.
CurveEstimate::Level CurveEstimate::level(double share) const {
    Level found{curve_.level_db(share)};
    if (replicates_.empty()) {
        return found;
    }
    const Histogram influence = curve_.influence(found.db);
    const std::vector<double> apart = deviations(influence);
    const double length = root_of_squares(apart);
    if (!(length > 0)) {
        return found;
    }
    Histogram way(level::bin_count);
    for (std::size_t replicate = 0; replicate < apart.size(); ++replicate) {
        add_to(way, replicates_[replicate], interval_factor * apart[replicate] / length);
    }
    for (const double sign : {-1, 1}) {
        Histogram moved(level::bin_count);
        std::ranges::transform(mean_, way, moved.begin(),
                               [=](double count, double change) { return max(0.0, count + sign * change); });
        found.error_db = max(found.error_db, abs(SumCurve(std::move(moved), stations_).level_db(share) - found.db));
    }
    found.error_db *= widening(std::transform_reduce(mean_.begin(), mean_.end(), influence.begin(), 0.0), length);
    found.share_error_db = to_db(1 + interval_factor * length / share);
    return found;
}

CurveEstimate::Level CurveEstimate::mean() const {
    const double power = curve_.mean();
    const double length = root_of_squares(deviations(bin_powers()));
    const double relative = power > 0 ? interval_factor * length * widening(power, length) / power : 0;
    return {to_db(power), -to_db(1 - min(relative, 0.9))};
}

double CurveEstimate::density_factor(const std::vector<TimeLimit>& limits) const {
    const auto passes = [&](double factor_db) {
        Histogram scaled(level::bin_count);
        add_to(scaled, mean_, from_db(factor_db));
        return meets_limits(SumCurve(std::move(scaled), stations_), limits);
    };
    double low_db = -100;
    double high_db = 100;
    if (passes(high_db)) {
        return infinity;
    }
    if (!passes(low_db)) {
        return 0;
    }
    while (high_db - low_db > 0.005) {
        const double middle_db = (low_db + high_db) / 2;
        (passes(middle_db) ? low_db : high_db) = middle_db;
    }
    return from_db(low_db);
}

} // namespace rikaku
