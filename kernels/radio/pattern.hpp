#pragma once

#include "rikaku/kernels/base/math.hpp"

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

/// An antenna of one peak gain, the same all round its boresight. Both curves are capped at the peak.
struct Pattern {
    double peak_dbi = 0;
    std::vector<PatternPiece> co;
    std::vector<PatternPiece> cross; ///< Empty if the pattern states none.

    double gain_dbi(double angle_deg) const {
        return min(peak_dbi, curve_gain_dbi(co.data(), static_cast<int>(co.size()), angle_deg));
    }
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
    };

    Span<const Entry> entries;
    Span<const PatternPiece> pieces;

    template <class Real>
    RIKAKU_HOST_DEVICE PolarGains<Real> gains(int pattern, Real angle_deg) const {
        const Entry& entry = entries[pattern];
        const Real co_dbi = curve_gain_dbi(&pieces[entry.co.first], entry.co.size(), angle_deg);
        const Real cross_dbi = entry.cross.first == entry.co.first
                                   ? co_dbi
                                   : curve_gain_dbi(&pieces[entry.cross.first], entry.cross.size(), angle_deg);
        return {min(co_dbi, Real(entry.peak_dbi)), min(cross_dbi, Real(entry.cross_cap_dbi))};
    }
};

} // namespace rikaku
