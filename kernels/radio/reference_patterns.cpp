#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/kernels/base/bisect.hpp"

namespace rikaku {
namespace {

/// Drops the pieces that an earlier one overruns, as happens at low gains.
std::vector<PatternPiece> in_order(const std::vector<PatternPiece>& pieces) {
    std::vector<PatternPiece> kept;
    for (PatternPiece piece : pieces) {
        piece.to_deg = min(piece.to_deg, 180.0);
        if (piece.to_deg > (kept.empty() ? 0 : kept.back().to_deg)) {
            kept.push_back(piece);
        }
    }
    return kept;
}

/// A parabola from the peak down to the first side lobe.
PatternPiece main_lobe(double peak_dbi, double side_lobe_dbi, double db_per_deg2) {
    return {.to_deg = sqrt(max(0.0, peak_dbi - side_lobe_dbi) / db_per_deg2), .dbi = peak_dbi, .square = -db_per_deg2};
}

/// What the ITU-R patterns derive from a dish's peak gain.
struct Dish {
    explicit Dish(double peak_dbi)
        : log_size((peak_dbi - 7.7) / 20), size(exp10(log_size)), side_lobe_dbi(2 + 15 * log_size),
          lobe(main_lobe(peak_dbi, side_lobe_dbi, 0.0025 * square(size))) {}

    double log_size;
    double size; ///< Its diameter in wavelengths.
    double side_lobe_dbi;
    PatternPiece lobe;
};

} // namespace

/// ITU-R F.699-8: recommends 2.1 for a dish wider than 100 wavelengths, 2.2 for a smaller one, and 2.3 below 1 GHz.
std::vector<PatternPiece> f699_curve(double peak_dbi, F699Range range) {
    const auto [log_size, size, side_lobe_dbi, lobe] = Dish(peak_dbi);
    const bool large = size > 100 && range != F699Range::below_1_ghz;
    double back_from_deg = 48;
    double back_dbi = large ? -10 : 10 - 10 * log_size;
    if (range == F699Range::below_1_ghz) {
        back_from_deg = 144.5 * std::pow(size, -0.2);
        back_dbi = -2 - 5 * log_size;
    } else if (range == F699Range::above_70_ghz) {
        back_from_deg = 120;
        back_dbi -= 10;
    }
    const double plateau_to_deg = large ? 15.85 * std::pow(size, -0.6) : min(back_from_deg, 100 / size);
    return in_order({lobe,
                     {.to_deg = plateau_to_deg, .dbi = side_lobe_dbi},
                     {.to_deg = back_from_deg, .dbi = large ? 32 : 52 - 10 * log_size, .log = -25},
                     {.to_deg = 180, .dbi = back_dbi}});
}

/// ITU-R F.1245-3: recommends 2.1 for a dish wider than 100 wavelengths, and 2.2 for a smaller one.
std::vector<PatternPiece> f1245_curve(double peak_dbi, F699Range range) {
    const Dish dish(peak_dbi);
    const bool large = dish.size > 100;
    const bool is_high = range == F699Range::above_70_ghz;
    return in_order({dish.lobe,
                     {.to_deg = large ? 12.02 * std::pow(dish.size, -0.6) : 0, .dbi = dish.side_lobe_dbi},
                     {.to_deg = is_high ? 120.0 : 48.0, .dbi = large ? 29 : 39 - 5 * dish.log_size, .log = -25},
                     {.to_deg = 180, .dbi = (large ? -13 : -3 - 5 * dish.log_size) - (is_high ? 10 : 0)}});
}

/// ITU-R S.465-6, with its note 5 for small receiving dishes.
std::vector<PatternPiece> s465_curve(double peak_dbi) {
    const Dish dish(peak_dbi);
    const double small_dish_deg = dish.size < 33.3 ? 2.5 : max(2.0, 114 * std::pow(dish.size, -1.09));
    const double least_deg = dish.size >= 50 ? max(1.0, 100 / dish.size) : small_dish_deg;
    const PatternPiece side_lobes{.to_deg = 48, .dbi = 32, .log = -25};
    PatternPiece lobe = dish.lobe;
    lobe.to_deg = min(lobe.to_deg, least_deg);
    const double plateau_to_deg = min(least_deg, exp10((32 - dish.side_lobe_dbi) / 25));
    return in_order(
        {lobe, {.to_deg = plateau_to_deg, .dbi = dish.side_lobe_dbi}, side_lobes, {.to_deg = 180, .dbi = -10}});
}

std::vector<PatternPiece> former_mic_18ghz_curve(double peak_dbi) {
    const double log_size = (peak_dbi - 8.4) / 20;
    const double size2 = exp10(2 * log_size);
    const double side_lobe_dbi = 2 + 15 * log_size;
    const double slope_dbi = 43 - 4 * log_size;
    const PatternPiece back{.to_deg = 180, .dbi = 10 - 10 * log_size};
    // The report's text lacks these break angles, so they are taken where neighbouring pieces meet.
    if (peak_dbi <= 40.3) {
        const double shoulder_deg = 97.5 - peak_dbi;
        return in_order({main_lobe(peak_dbi, side_lobe_dbi, 0.0022 * size2),
                         {.to_deg = exp10((slope_dbi - side_lobe_dbi) / 20), .dbi = side_lobe_dbi},
                         {.to_deg = min(exp10((slope_dbi - 3) / 20), shoulder_deg), .dbi = slope_dbi, .log = -20},
                         {.to_deg = shoulder_deg, .dbi = 3},
                         {.to_deg = 90, .dbi = 3, .square = -0.0075, .centre_deg = shoulder_deg},
                         back});
    }
    const double db_per_decade = 6.2 + 0.4 * peak_dbi;
    const double plateau_dbi = 15.83 - peak_dbi / 3;
    const double shoulder_deg = 177.56 - 3.08 * peak_dbi;
    return in_order({main_lobe(peak_dbi, side_lobe_dbi, 0.002 * size2),
                     {.to_deg = exp10((slope_dbi - side_lobe_dbi) / db_per_decade), .dbi = side_lobe_dbi},
                     {.to_deg = 94.55 - 1.5 * peak_dbi, .dbi = slope_dbi, .log = -db_per_decade},
                     {.to_deg = shoulder_deg, .dbi = plateau_dbi},
                     {.to_deg = 130.8 - peak_dbi,
                      .dbi = plateau_dbi,
                      .square = 0.0005 * peak_dbi - 0.02675,
                      .centre_deg = shoulder_deg},
                     back});
}

std::vector<PatternPiece> with_f699_main_lobe(const std::vector<PatternPiece>& envelope, double start_deg,
                                              double peak_dbi, double below_db) {
    std::vector<PatternPiece> pieces = f699_curve(peak_dbi);
    const double meet_deg = last_where(0, start_deg, [&](double angle_deg) {
        return curve_gain_dbi(pieces.data(), static_cast<int>(pieces.size()), angle_deg) - below_db >
               envelope.front().dbi;
    });
    for (PatternPiece& piece : pieces) {
        piece.to_deg = min(piece.to_deg, meet_deg);
        piece.dbi -= below_db;
    }
    pieces.insert(pieces.end(), envelope.begin(), envelope.end());
    return in_order(pieces);
}

} // namespace rikaku
