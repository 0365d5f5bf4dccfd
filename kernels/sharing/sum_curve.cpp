#include "rikaku/kernels/sharing/sum_curve.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace rikaku {
namespace {

constexpr int window_cells = 256;

int octave_above(double power) { return to_int(std::ceil(std::log2(power))); }

} // namespace

const std::vector<double>& bin_powers() {
    static const std::vector<double> powers = [] {
        std::vector<double> all(level::bin_count);
        std::ranges::generate(all, [bin = 0]() mutable { return from_db(level::db_of(bin++)); });
        return all;
    }();
    return powers;
}

StationPower::StationPower(std::vector<Outcome> outcomes)
    : outcomes_(std::move(outcomes)), below_(1), least_(outcomes_.front().power) {
    below_.reserve(outcomes_.size() + 1);
    for (auto& [power, share] : outcomes_) {
        power -= least_;
        const Moments before = below_.back();
        below_.push_back({before.share + share, before.first + share * power, before.second + share * square(power)});
    }
}

std::size_t StationPower::count_below(double power) const {
    return outcomes_.back().power < power
               ? outcomes_.size()
               : std::ranges::lower_bound(outcomes_, power, {}, &Outcome::power) - outcomes_.begin();
}

/// Works out one window. Here powers are counted in its cells.
///
/// Devices that are weaker than one cell enter only by their mean and variance. These become a fixed part and a Poisson
/// number of devices of one cell. Rounding them up and down instead would add noise, which widens the far tail.
class SumCurve::WindowBuilder {
public:
    explicit WindowBuilder(double step) : step_(step) {}

    void add_scattered(const SumCurve& curve) {
        constexpr double half_bin = std::numbers::ln10 / (20 * level::bins_per_db);
        const std::vector<double>& powers = bin_powers();
        auto bin = std::size_t(std::ranges::lower_bound(powers, step_) - powers.begin());
        fixed_ += curve.first_below_[bin] / step_;
        variance_ += curve.second_below_[bin] / square(step_);
        for (; bin < powers.size() && powers[bin] * (1 - half_bin) < size * step_; ++bin) {
            const double power = powers[bin] / step_;
            if (2 * half_bin * power < 1) {
                beyond_ += place(power, curve.scattered_[bin], rates_);
            } else {
                spread_evenly(power * (1 - half_bin), power * (1 + half_bin), curve.scattered_[bin]);
            }
        }
        beyond_ += curve.count_from_[bin];
    }

    void add_station(const StationPower& station) {
        // A station that so seldom reaches one cell is as good as a Poisson one, which costs far less.
        constexpr double seldom = 3e-5;
        const std::size_t weak = station.count_below(step_);
        const StationPower::Moments& moments = station.moments_of_first(weak);
        fixed_ += (station.least() + moments.first) / step_;
        variance_ += (moments.second - square(moments.first)) / square(step_);
        const bool is_seldom = 1 - moments.share < seldom;
        Cells& cells = is_seldom ? rates_ : stations_.emplace_back(Cells{moments.share});
        const std::size_t inside = station.count_below(size * step_);
        double beyond =
            station.moments_of_first(station.outcomes().size()).share - station.moments_of_first(inside).share;
        for (std::size_t i = weak; i < inside; ++i) {
            beyond += place(station.outcomes()[i].power / step_, station.outcomes()[i].share, cells);
        }
        beyond_ += is_seldom ? beyond : 0;
    }

    Window finish() {
        // So many devices of a cell or more leave no chance to stay in the window, and their exponential underflows.
        constexpr double most_devices = 600;
        const double more_of_one = max(variance_, -rates_[1]);
        rates_[1] += more_of_one;
        Window window{step_, (fixed_ - more_of_one) * step_};
        const double devices = std::reduce(rates_.begin(), rates_.end(), beyond_);
        if (devices > most_devices || window.start > size * step_) {
            return window;
        }
        Cells chances = compound_poisson(devices);
        for (const Cells& station : stations_) {
            chances = convolved(chances, station);
        }
        window.above.resize(size);
        std::partial_sum(chances.begin(), chances.end(), window.above.begin());
        std::ranges::transform(window.above, window.above.begin(), [](double within) { return 1 - within; });
        return window;
    }

private:
    static constexpr int size = window_cells + 2;
    using Cells = std::array<double, size>;

    /// Shares an amount between the two nearest cells, which keeps its mean. It returns what falls beyond the last.
    double place(double power, double amount, Cells& cells) {
        const int below = to_int(power);
        const double upper = power - below;
        if (below + 1 >= size) {
            return amount;
        }
        cells[below] += amount * (1 - upper);
        cells[below + 1] += amount * upper;
        variance_ -= amount * upper * (1 - upper);
        return 0;
    }

    void spread_evenly(double from, double to, double devices) {
        for (int cell = to_int(from + 0.5); cell - 0.5 < to; ++cell) {
            const double part = devices * (min(to, cell + 0.5) - max(from, cell - 0.5)) / (to - from);
            (cell < size ? rates_[cell] : beyond_) += part;
        }
    }

    /// Panjer's recursion. Each chance is passed on to the later cells as soon as it is known, which vectorises.
    Cells compound_poisson(double devices) const {
        Cells weighted{};
        int reach = 0;
        for (int cell = 1; cell < size; ++cell) {
            weighted[cell] = cell * rates_[cell];
            reach = rates_[cell] > 0 ? cell + 1 : reach;
        }
        Cells chances{exp(-devices)};
        for (int cell = 0; cell < size; ++cell) {
            const double chance = chances[cell] /= max(cell, 1);
            for (int more = 1; more < min(reach, size - cell); ++more) {
                chances[cell + more] += chance * weighted[more];
            }
        }
        return chances;
    }

    static Cells convolved(const Cells& chances, const Cells& station) {
        Cells sum{};
        for (int own = 0; own < size; ++own) {
            if (const double share = station[own]; share > 0) {
                for (int cell = 0; cell < size - own; ++cell) {
                    sum[own + cell] += share * chances[cell];
                }
            }
        }
        return sum;
    }

    double step_;
    double fixed_ = 0;
    double variance_ = 0;
    double beyond_ = 0; ///< The mean number of Poisson devices that exceed the window alone.
    Cells rates_{};     ///< The mean number in each cell.
    std::vector<Cells> stations_;
};

double SumCurve::Window::share_above(double power) const {
    // A cell's chance is spread evenly from half a step below it to half a step above.
    const double at = (power - start) / step + 0.5;
    if (above.empty() || at <= 0 || power < 0) {
        return 1;
    }
    const int cell = to_int(min(at, double(above.size() - 1)));
    return blend(cell == 0 ? 1 : above[cell - 1], above[cell], min(1.0, at - cell));
}

SumCurve::SumCurve(Histogram scattered, std::span<const StationPower* const> stations)
    : scattered_(std::move(scattered)), stations_(stations), first_below_(level::bin_count + 1),
      second_below_(level::bin_count + 1), count_from_(level::bin_count + 1) {
    const std::vector<double>& powers = bin_powers();
    double first = 0;
    double second = 0;
    double count = 0;
    for (int bin = 0; bin < level::bin_count; ++bin) {
        first_below_[bin + 1] = first += scattered_[bin] * powers[bin];
        second_below_[bin + 1] = second += scattered_[bin] * square(powers[bin]);
        count_from_[level::bin_count - 1 - bin] = count += scattered_[level::bin_count - 1 - bin];
    }
}

double SumCurve::mean() const {
    return std::accumulate(stations_.begin(), stations_.end(), first_below_.back(),
                           [](double sum, const StationPower* station) { return sum + station->mean(); });
}

const SumCurve::Window& SumCurve::window(int octave) const {
    const auto [entry, is_new] = windows_.try_emplace(octave);
    if (is_new) {
        WindowBuilder builder(std::ldexp(1.0 / window_cells, octave));
        builder.add_scattered(*this);
        for (const StationPower* station : stations_) {
            builder.add_station(*station);
        }
        entry->second = builder.finish();
    }
    return entry->second;
}

double SumCurve::share_above(double level_db) const {
    const double power = from_db(level_db);
    return window(octave_above(power)).share_above(power);
}

/// The level is near that of the strongest device which comes so often, plus the mean of all weaker ones.
int SumCurve::first_octave_to_try(double share) const {
    const auto bin = std::size_t(
        std::ranges::partition_point(count_from_, [&](double count) { return count > share; }) - count_from_.begin());
    double power = first_below_[bin] + (bin > 0 ? bin_powers()[bin - 1] : 0);
    for (const StationPower* station : stations_) {
        power += station->mean();
    }
    return octave_above(max(power, from_db(floor_db)));
}

double SumCurve::level_db(double share) const {
    const int least_octave = octave_above(from_db(floor_db));
    const auto lies_above = [&](int octave, double power) { return window(octave).share_above(power) > share; };
    int octave = first_octave_to_try(share);
    while (octave > least_octave && !lies_above(octave, std::ldexp(0.5, octave))) {
        --octave;
    }
    while (octave < std::numeric_limits<float>::max_exponent && lies_above(octave, std::ldexp(1.0, octave))) {
        ++octave;
    }
    const Window& found = window(octave);
    double low = std::ldexp(0.5, octave);
    double high = 2 * low;
    for (int round = 0; round < 16; ++round) {
        const double middle = (low + high) / 2;
        (found.share_above(middle) > share ? low : high) = middle;
    }
    return max(floor_db, to_db(high));
}

Histogram SumCurve::influence(double level_db) const {
    const double power = from_db(level_db);
    const Window& found = window(octave_above(power));
    const double without = found.share_above(power);
    // Far below one cell the difference would be lost in rounding, so there it is scaled down from a larger device's.
    const double weak = 1e-3 * found.step;
    const double per_power = (found.share_above(power - weak) - without) / weak;
    Histogram rise(level::bin_count);
    std::ranges::transform(bin_powers(), rise.begin(), [&](double added) {
        return added < weak ? added * per_power : found.share_above(power - added) - without;
    });
    return rise;
}

} // namespace rikaku
