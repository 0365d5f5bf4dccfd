#include "rikaku/kernels/pairs/screen_tables.hpp"
#include "rikaku/kernels/base/room.hpp"
#include "rikaku/kernels/pairs/rough_bound.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numbers>
#include <span>

namespace rikaku {
namespace {

// Room for the rounding of float arithmetic, in the screen and in the pair's own budget.
constexpr double angle_slack_deg = 0.02;
constexpr double loss_slack_db = 0.02;
constexpr double distance_slack = 2e-6;
constexpr double site_slack_km = 1e-3;
// The rough bound takes positions as floats, which may be a metre apart from the true ones.
constexpr double rough_slack_km = 2e-3;
constexpr float rough_slack_rad = 2e-3F;

double bin_start(int bin) { return float_of(bin << bin_shift); }

/// A curve, and how the angle that it is read at relates to that off the boresight.
struct Reading {
    Range curve;
    double cap_dbi = 0;
    double shift_db = 0;
    bool is_by_plane = false; ///< It is read at the azimuth or the elevation.
    double least_deg = 0;     ///< Only the curve from this angle on counts.
};

/// Raises the envelope to the curve's greatest gain at or beyond each bin.
void raise_envelope(const PatternTable& patterns, const Reading& reading, float* envelope) {
    const Range curve = reading.curve;
    double greatest_dbi = -infinity;
    double to_deg = 180;
    int piece = curve.last - 1;
    for (int bin = angle_bins - 1; bin >= 0; --bin) {
        // cos(angle) = cos(azimuth) cos(elevation), so in front one of those two is no more than its root.
        const double cosine = 1 - bin_start(first_angle_bin + bin);
        const double bin_deg =
            std::acos(reading.is_by_plane && cosine > 0 ? sqrt(cosine) : cosine) / radians_per_degree;
        const double from_deg = max(reading.least_deg, bin == 0 ? 0 : bin_deg - angle_slack_deg);
        while (true) {
            const double start_deg = piece == curve.first ? 0 : patterns.pieces[piece - 1].to_deg;
            greatest_dbi =
                max(greatest_dbi, patterns.pieces[piece].greatest_gain_dbi(max(from_deg, start_deg), to_deg));
            to_deg = max(from_deg, start_deg);
            if (piece == curve.first || start_deg < from_deg) {
                break;
            }
            --piece;
        }
        envelope[bin] =
            max(envelope[bin], float(from_db(max(-100.0, min(greatest_dbi + reading.shift_db, reading.cap_dbi)))));
    }
}

/// The most that the rear half of a vertical cut adds.
double greatest_rear_db(const PatternTable& patterns, const PatternTable::Entry& entry) {
    double db = 0;
    for (const Range curve : entry.rear) {
        for (int piece = curve.first; piece < curve.last; ++piece) {
            const PatternPiece& line = patterns.pieces[piece];
            db = max(db, max(line.dbi, line.gain_dbi(line.to_deg)));
        }
    }
    return db;
}

void fill_envelopes(const PatternTable& patterns, const PatternTable::Entry& entry, float* co, float* cross) {
    const auto greatest_db = [&](Range shift) {
        double db = 0;
        for (int piece = shift.first; piece < shift.last; ++piece) {
            db = max(db, patterns.pieces[piece].dbi);
        }
        return db;
    };
    const double shift_db = greatest_db(entry.shift);
    const double cross_cap_dbi = min(entry.peak_dbi, entry.cross_cap_dbi + greatest_db(entry.cap_shift));
    if (!entry.has(Sides::right)) {
        raise_envelope(patterns, {entry.co, entry.peak_dbi}, co);
        raise_envelope(patterns, {entry.cross, cross_cap_dbi}, cross);
        return;
    }
    if (const double rear_db = greatest_rear_db(patterns, entry); rear_db > 0) {
        for (const int side : {Sides::right, Sides::left}) {
            Reading behind{entry.sides[side], entry.peak_dbi, shift_db + rear_db, true, 90 - angle_slack_deg};
            raise_envelope(patterns, behind, co);
            if (!entry.has_cross()) {
                behind.cap_dbi = cross_cap_dbi;
                raise_envelope(patterns, behind, cross);
            }
        }
    }
    for (int side = 0; side < Sides::cross; ++side) {
        Reading reading{entry.sides[side], entry.peak_dbi, shift_db, entry.has(Sides::up)};
        if (entry.has(side)) {
            raise_envelope(patterns, reading, co);
        }
        reading.cap_dbi = cross_cap_dbi;
        reading = entry.has_cross() ? Reading{entry.sides[Sides::cross + side], cross_cap_dbi, shift_db} : reading;
        if (reading.curve.size() > 0) {
            raise_envelope(patterns, reading, cross);
        }
    }
}

double chord_km(double distance_km, double radius_km) {
    return 2 * radius_km * std::sin(distance_km / (2 * radius_km));
}

ChordLimits chord_limits(const Physics& physics, double slack_km) {
    // The ellipsoid's radii of curvature lie between these two.
    const double tightest_km = wgs84_radius_km * (1 - wgs84_eccentricity2);
    const double flattest_km = wgs84_radius_km / (1 - wgs84_flattening);
    return {float(square(physics.same_site_km + site_slack_km + slack_km)),
            float(square(max(0.0, chord_km(physics.max_distance_km, tightest_km) * (1 - distance_slack) - slack_km))),
            float(square(chord_km(physics.max_distance_km, flattest_km) * (1 + distance_slack) + 1e-6 + slack_km))};
}

/// A positive float's leading 16 bits, rounded up.
int upper_half(float gain) { return (bits_of(gain) + 0xFFFF) >> 16; }

int greater_gains(int a, int b) { return max(a & ~0xFFFF, b & ~0xFFFF) | max(a & 0xFFFF, b & 0xFFFF); }

/// Tries several cones, and takes the one that leaves the fewest pairs to the next bound. Their number grows with about
/// the fourth root of the gain.
RoughPattern rough_pattern_of(const int* gains) {
    constexpr int azimuths = 90;
    RoughPattern best{};
    float least_cost = std::numeric_limits<float>::infinity();
    for (const float cone_sine : {0.0F, 0.02F, 0.035F, 0.05F, 0.07F, 0.1F, 0.15F, 0.25F}) {
        RoughPattern pattern{0, square(cone_sine)};
        const auto divisor = [&](float sine) { return max(square(sine) - pattern.cone, RoughPattern::least_off_axis); };
        for (int bin = 0; bin < angle_bins; ++bin) {
            const auto versine = float(min(bin_start(first_angle_bin + bin + 1), 1.0));
            const float gain = max(float_of(gains[bin] & ~0xFFFF), float_of(gains[bin] << 16));
            pattern.side_lobes =
                max(pattern.side_lobes, gain * divisor(sqrt(versine * (2 - versine)) + rough_slack_rad));
        }
        float cost = azimuths * sqrt(sqrt(pattern.side_lobes));
        for (int k = 0; k < azimuths; ++k) {
            cost += sqrt(sqrt(pattern.side_lobes / divisor((float(k) + 0.5F) * (1.5F / azimuths))));
        }
        best = cost < least_cost ? pattern : best;
        least_cost = min(least_cost, cost);
    }
    return best;
}

/// Adds a row to a table that has rows of that size, with the greatest values of the `members`.
template <class T>
void append_greatest(std::vector<T>& table, std::size_t size, const std::vector<int>& members, T (*greater)(T, T)) {
    const std::size_t first = table.size();
    table.resize(first + size);
    for (const int member : members) {
        for (std::size_t bin = 0; bin < size; ++bin) {
            table[first + bin] = greater(table[first + bin], table[member * size + bin]);
        }
    }
}

} // namespace

ScreenTables::ScreenTables(const Physics& physics, Role anchors, const ScreenEnvelopes& envelopes) {
    scalars_.peers_receive = anchors == Role::transmitter;
    scalars_.chords = chord_limits(physics, 0);
    scalars_.rough_chords = chord_limits(physics, rough_slack_km);
    const FieldView& delta_n = physics.environment.delta_n;
    scalars_.paths = {float(physics.step_m / 1000), float(effective_radius_km(delta_n.least)),
                      float(effective_radius_km(delta_n.greatest))};
    const int first_bin = bits_of(scalars_.chords.site_km2) >> bin_shift;
    scalars_.distance_bins = {first_bin, max(first_bin, bits_of(scalars_.chords.surely_far_km2) >> bin_shift) + 1};
    tabulate_gains(physics.patterns, envelopes);
    tabulate_path_gains(physics, envelopes);
    tabulate_rough_factors();
    with_model(physics.propagation.model, [&]<class M>(M) {
        if constexpr (has_terrain_bound<M>) {
            tabulate_terrain_limits<M>(physics, envelopes);
        }
    });
}

ScreenView ScreenTables::view() const {
    ScreenView view = scalars_;
    view.bundles = span_of(bundles_);
    view.channel = span_of(channel_);
    view.patterns = span_of(patterns_);
    view.spreading = span_of(spreading_);
    view.peers = span_of(peers_);
    view.gains = span_of(gains_);
    view.path_gains = span_of(path_gains_);
    Models::for_each([&]<class M>(std::type_identity<M>) {
        view.limits.of<M>() = {span_of(limits_.of<M>().times), span_of(limits_.of<M>().carriers)};
    });
    return view;
}

void ScreenTables::tabulate_gains(const PatternTable& patterns, const ScreenEnvelopes& envelopes) {
    const std::size_t known = gains_.size() / angle_bins;
    gains_.resize(std::size_t{patterns.entries.size} * angle_bins);
    tbb::parallel_for(known, std::size_t{patterns.entries.size}, [&](std::size_t i) {
        std::array<float, angle_bins> co{};
        std::array<float, angle_bins> cross{};
        fill_envelopes(patterns, patterns.entries[i], co.data(), cross.data());
        // A sum of two products is at most twice the greater one, so each of the two ends takes the root of 2.
        for (int bin = 0; patterns.sums_polarizations && bin < angle_bins; ++bin) {
            co[bin] = std::numbers::sqrt2_v<float> * max(co[bin], cross[bin]);
            cross[bin] *= std::numbers::sqrt2_v<float>;
        }
        std::ranges::transform(co, cross, &gains_[i * angle_bins],
                               [](float high, float low) { return (upper_half(high) << 16) | upper_half(low); });
    });
    for (const std::vector<int>& members : envelopes.patterns) {
        append_greatest(gains_, angle_bins, members, greater_gains);
    }
    for (int& gains : std::span(gains_).first(envelopes.covers_both_polarizations ? gains_.size() : 0)) {
        gains = greater_gains(gains, (gains & 0xFFFF) << 16);
    }
}

void ScreenTables::tabulate_path_gains(const Physics& physics, const ScreenEnvelopes& envelopes) {
    const Range bins = scalars_.distance_bins;
    path_gains_.resize(std::size_t{physics.carriers.size} * bins.size());
    for (int number = 0; number < physics.criterion_count(); ++number) {
        const TimeCriterion criterion = physics.criterion(number);
        Propagation propagation = physics.propagation;
        propagation.settings.time = criterion.time;
        tbb::parallel_for(std::size_t{0}, std::size_t{physics.carriers.size}, [&](std::size_t carrier) {
            for (int bin = bins.first; bin < bins.last; ++bin) {
                const double least_db = propagation.least_loss_db(physics.carriers[carrier], sqrt(bin_start(bin)),
                                                                  physics.environment.n0.greatest);
                float& gain = path_gains_[carrier * bins.size() + (bin - bins.first)];
                gain = max(gain, float(from_db(max(-300.0, loss_slack_db - least_db - criterion.allowance_db))));
            }
        });
    }
    for (const std::vector<int>& members : envelopes.carriers) {
        append_greatest(path_gains_, bins.size(), members, +[](float a, float b) { return max(a, b); });
    }
}

void ScreenTables::tabulate_rough_factors() {
    const std::size_t known = patterns_.size();
    patterns_.resize(gains_.size() / angle_bins);
    tbb::parallel_for(known, patterns_.size(),
                      [&](std::size_t i) { patterns_[i] = rough_pattern_of(&gains_[i * angle_bins]); });
    const Range bins = scalars_.distance_bins;
    spreading_.resize(path_gains_.size() / bins.size());
    for (std::size_t at = 0; at < path_gains_.size(); ++at) {
        const auto end_km2 = float(bin_start(bins.first + int(at % bins.size()) + 1));
        float& spreading = spreading_[at / bins.size()];
        spreading = max(spreading, 1.01F * path_gains_[at] * end_km2);
    }
}

template <class M>
void ScreenTables::tabulate_terrain_limits(const Physics& physics, const ScreenEnvelopes& envelopes) {
    using Bound = M::TerrainBound;
    if (physics.environment.terrain.floor.pairs.empty()) {
        return;
    }
    auto& [times, carriers] = limits_.of<M>();
    scalars_.bounds_terrain = true;
    const GridFrame& floor = physics.environment.terrain.floor.frame;
    scalars_.rad_per_column = float(radians_per_degree / floor.columns_per_deg);
    scalars_.rad_per_row = float(radians_per_degree / floor.rows_per_deg);
    for (int number = 0; number < physics.criterion_count(); ++number) {
        const TimeCriterion criterion = physics.criterion(number);
        times.push_back(
            Bound::limits_of(criterion.time, criterion.allowance_db, scalars_.paths, physics.max_distance_km));
    }
    for (const Carrier& carrier : physics.carriers) {
        carriers.push_back(Bound::limits_of(carrier.tuned<M>(), physics.environment.n0.greatest));
    }
    for (const std::vector<int>& members : envelopes.carriers) {
        auto least = carriers[members.front()];
        for (const int member : members) {
            least = Bound::merged(least, carriers[member]);
        }
        carriers.push_back(least);
    }
}

void ScreenTables::add_patterns(const PatternTable& patterns) {
    if (patterns.entries.size > patterns_.size()) {
        tabulate_gains(patterns, {});
        tabulate_rough_factors();
    }
}

void ScreenTables::set_peers(Range peers, const std::function<ScreenStation(int)>& station_at) {
    const auto count = max<std::size_t>(peers_.size(), peers.last);
    const std::size_t padded = (count / bundle_size + 1) * bundle_size;
    make_room(bundles_, padded * rough_end_fields).resize(padded * rough_end_fields);
    channel_.resize(padded);
    make_room(peers_, count).resize(count);
    const ScreenView tables = view();
    tbb::parallel_for(peers.first, peers.last, [&](int i) {
        peers_[i] = station_at(i);
        channel_[i] = peers_[i].channel;
        const auto fields =
            std::bit_cast<std::array<float, rough_end_fields>>(rough_end(tables, peers_[i], !tables.peers_receive));
        for (std::size_t field = 0; field < fields.size(); ++field) {
            bundles_[place_in_bundles(i, static_cast<int>(field))] = fields[field];
        }
    });
}

} // namespace rikaku
