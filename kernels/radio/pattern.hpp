#pragma once

#include "rikaku/kernels/base/math.hpp"

#include <array>
#include <vector>

namespace rikaku {

/// A stretch of a gain curve, from where the one before it ends:
/// dbi + log * log10(angle) + linear * x + square * x^2, in degrees, where x = angle - centre_deg.
struct PatternPiece {
    double to_deg = 180;
    double dbi = 0;
    double linear = 0;
    double log = 0;
    double square = 0;
    double centre_deg = 0;

    template <class Real>
    RIKAKU_HOST_DEVICE Real gain_dbi(Real angle_deg) const {
        const Real log_term = log == 0 ? 0 : Real(log) * log10(max(angle_deg, Real(1e-6)));
        const Real x = angle_deg - Real(centre_deg);
        return Real(dbi) + log_term + x * (Real(linear) + x * Real(square));
    }

    /// Each term is taken at its own maximum, so this may overstate a piece that has several.
    double greatest_gain_dbi(double low_deg, double high_deg) const {
        const auto greatest = [&](const PatternPiece& term) {
            return max(max(term.gain_dbi(low_deg), term.gain_dbi(high_deg)),
                       term.gain_dbi(clamp(centre_deg, low_deg, high_deg)));
        };
        return dbi + greatest({.linear = linear, .centre_deg = centre_deg}) + greatest({.log = log}) +
               greatest({.square = square, .centre_deg = centre_deg});
    }
};

/// The gain at an angle off the boresight, from a curve whose last piece reaches 180 degrees.
template <class Real>
RIKAKU_HOST_DEVICE Real curve_gain_dbi(const PatternPiece* pieces, int count, Real angle_deg) {
    int low = 0;
    int high = count - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (angle_deg < Real(pieces[middle].to_deg)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return pieces[low].gain_dbi(angle_deg);
}

/// The curves of a pattern that is not the same all round its boresight, each from there outwards. The cross-polar ones
/// follow in the same order. Up and down, and the cross-polar ones, may be empty.
struct Sides {
    static constexpr int right = 0, left = 1, up = 2, down = 3, cross = 4, count = 8;

    using Curves = std::array<std::vector<PatternPiece>, count>;
    /// The dB to add straight behind the antenna, so that the gain there is that of the vertical cut's rear half. The
    /// curves go by the elevation, upwards and then downwards. Both are empty if the cut has no rear half.
    using Rear = std::array<std::vector<PatternPiece>, 2>;
};

/// An antenna of one peak gain. All curves are capped at the peak.
struct Pattern {
    double peak_dbi = 0;
    std::vector<PatternPiece> co;
    std::vector<PatternPiece> cross; ///< Empty if the pattern states none.
    /// If it has these, they give its gains, and the two above are only the greater of right and left.
    Sides::Curves sides;
    std::vector<PatternPiece> shift; ///< dB to add to the sides, by the angle off the boresight; empty for none.
    Sides::Rear rear;
    std::vector<PatternPiece> cap_shift; ///< The same for the cap that stands in for a cross-polar curve.

    bool has_sides() const { return !sides[Sides::right].empty(); }

    double gain_dbi(double angle_deg) const {
        return min(peak_dbi, curve_gain_dbi(co.data(), static_cast<int>(co.size()), angle_deg));
    }

    /// Towards what it is aimed at. A measured beam may be tilted or squinted away from that.
    double aimed_dbi() const {
        const std::vector<PatternPiece>& up = sides[Sides::up];
        const double level_dbi = has_sides() ? min(peak_dbi, sides[Sides::right].front().gain_dbi(0.0)) : peak_dbi;
        return up.empty() ? level_dbi : min(level_dbi, up.front().gain_dbi(0.0));
    }
};

/// A direction as an antenna sees it.
template <class Real>
struct Aspect {
    Real angle_deg; ///< Off the boresight.
    Real ahead;     ///< Of the unit vector, as are the next two.
    Real right;
    Real up;
};

template <class Real>
struct PolarGains {
    Real co_dbi;
    Real cross_dbi;
};

/// Patterns as kernels read them.
struct PatternTable {
    struct Entry {
        double peak_dbi;
        double cross_cap_dbi;
        Range co;
        Range cross; ///< The co-polar curve again, if the pattern has no other.
        std::array<Range, Sides::count> sides;
        Range shift;
        std::array<Range, 2> rear;
        Range cap_shift;
        double shifts_cap_from_dbi = infinity; ///< No lower gain can meet the cap, however that is shifted.

        RIKAKU_HOST_DEVICE bool has(int side) const { return sides[side].size() > 0; }
        RIKAKU_HOST_DEVICE bool has_cross() const { return cross.first != co.first; }
    };

    Span<const Entry> entries;
    Span<const PatternPiece> pieces;
    bool sums_polarizations = false; ///< Both polarisations' terms add as powers, in place of the greater one alone.

    template <class Real>
    RIKAKU_HOST_DEVICE PolarGains<Real> gains(int pattern, const Aspect<Real>& aspect) const {
        const Entry& entry = entries[pattern];
        const PolarGains<Real> free =
            entry.has(Sides::right) ? by_sides(entry, aspect) : all_round(entry, aspect.angle_deg);
        Real cap_dbi = Real(entry.cross_cap_dbi);
        if (free.cross_dbi > Real(entry.shifts_cap_from_dbi)) {
            cap_dbi = min(Real(entry.peak_dbi), cap_dbi + along(entry.cap_shift, aspect.angle_deg));
        }
        return {min(free.co_dbi, Real(entry.peak_dbi)), min(free.cross_dbi, cap_dbi)};
    }

private:
    template <class Real>
    RIKAKU_HOST_DEVICE Real along(Range curve, Real angle_deg) const {
        return curve_gain_dbi(&pieces[curve.first], curve.size(), angle_deg);
    }

    template <class Real>
    RIKAKU_HOST_DEVICE PolarGains<Real> all_round(const Entry& entry, Real angle_deg) const {
        const Real co_dbi = along(entry.co, angle_deg);
        return {co_dbi, entry.has_cross() ? along(entry.cross, angle_deg) : co_dbi};
    }

    /// The co-polar gain is the lower of the two cuts', at the azimuth and at the elevation. Behind the antenna, the
    /// rear half of the vertical cut counts more the nearer the azimuth is to 180 degrees. Cross-polar lobes lie off
    /// the boresight, so that gain is the nearer cut's.
    template <class Real>
    RIKAKU_HOST_DEVICE PolarGains<Real> by_sides(const Entry& entry, const Aspect<Real>& aspect) const {
        const int level = aspect.right < 0 ? Sides::left : Sides::right;
        const int upright = aspect.up < 0 ? Sides::down : Sides::up;
        const Real degrees = Real(1 / radians_per_degree);
        const Real azimuth_deg =
            entry.has(upright) ? degrees * std::atan2(abs(aspect.right), aspect.ahead) : aspect.angle_deg;
        const Real elevation_deg = degrees * std::asin(min(abs(aspect.up), Real(1)));
        const Real peak_dbi = Real(entry.peak_dbi);
        Real co_dbi = min(peak_dbi, along(entry.sides[level], azimuth_deg));
        co_dbi = entry.has(upright) ? min(co_dbi, along(entry.sides[upright], elevation_deg)) : co_dbi;
        if (const Range rear = entry.rear[upright - Sides::up]; aspect.ahead < 0 && rear.size() > 0) {
            const Real behind = -aspect.ahead * inverse_sqrt(square(aspect.ahead) + square(aspect.right) + Real(1e-20));
            co_dbi = min(peak_dbi, co_dbi + behind * along(rear, elevation_deg));
        }
        const int nearer =
            Sides::cross + (entry.has(Sides::cross + upright) && elevation_deg > azimuth_deg ? upright : level);
        const Real cross_dbi = entry.has_cross() ? min(peak_dbi, along(entry.sides[nearer], aspect.angle_deg)) : co_dbi;
        const Real shift_db = entry.shift.size() > 0 ? along(entry.shift, aspect.angle_deg) : 0;
        return {co_dbi + shift_db, cross_dbi + shift_db};
    }
};

} // namespace rikaku
