#include "rikaku/kernels/radio/relax.hpp"

#include "rikaku/kernels/base/bisect.hpp"

#include <algorithm>

namespace rikaku {
namespace {

/// Where a piece crosses a level. Two crossings within a 64th of it are missed.
void add_crossings(const PatternPiece& piece, double from_deg, double level_dbi, std::vector<double>& breaks) {
    constexpr int steps = 64;
    const auto is_above = [&](double angle_deg) { return piece.gain_dbi(angle_deg) > level_dbi; };
    for (int step = 0; step < steps; ++step) {
        const double low = blend(from_deg, piece.to_deg, double(step) / steps);
        const double high = blend(from_deg, piece.to_deg, double(step + 1) / steps);
        if (is_above(low) != is_above(high)) {
            breaks.push_back(
                last_where(low, high, [&](double angle_deg) { return is_above(angle_deg) == is_above(low); }));
        }
    }
}

std::vector<PatternPiece> relaxed_curve(const std::vector<PatternPiece>& curve, double peak_dbi,
                                        const Relaxation& relaxation) {
    std::vector<PatternPiece> pieces;
    double from_deg = 0;
    for (const PatternPiece& piece : curve) {
        std::vector<double> breaks{relaxation.from_deg, relaxation.to_deg, piece.to_deg};
        // Tightening starts from the capped curve.
        if (relaxation.db < 0) {
            add_crossings(piece, from_deg, peak_dbi, breaks);
        }
        std::ranges::sort(breaks);
        for (const double to_deg : breaks) {
            if (to_deg <= from_deg || to_deg > piece.to_deg) {
                continue;
            }
            const double middle_deg = (from_deg + to_deg) / 2;
            const bool is_capped = relaxation.db < 0 && piece.gain_dbi(middle_deg) > peak_dbi;
            PatternPiece& part = pieces.emplace_back(is_capped ? PatternPiece{.dbi = peak_dbi} : piece);
            part.to_deg = from_deg = to_deg;
            part.dbi += relaxation.covers(middle_deg) ? relaxation.db : 0;
        }
    }
    return pieces;
}

} // namespace

Pattern relaxed(const Pattern& pattern, const Relaxation& relaxation) {
    const auto shifted = [&](const std::vector<PatternPiece>& shift) {
        return relaxed_curve(shift.empty() ? std::vector<PatternPiece>(1) : shift, infinity, relaxation);
    };
    return {pattern.peak_dbi,
            relaxed_curve(pattern.co, pattern.peak_dbi, relaxation),
            relaxed_curve(pattern.cross, pattern.peak_dbi, relaxation),
            pattern.sides,
            pattern.has_sides() ? shifted(pattern.shift) : pattern.shift,
            pattern.rear,
            relaxation.raises_cross_cap && pattern.cross.empty() ? shifted(pattern.cap_shift) : pattern.cap_shift};
}

} // namespace rikaku
