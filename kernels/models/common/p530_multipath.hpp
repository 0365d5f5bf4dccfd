#pragma once

// Multipath fading of a wanted path in the worst month, by ITU-R P.530-18, sections 2.3.1 and 2.3.2.

namespace rikaku {

/// Heights are above sea level.
struct MultipathInputs {
    double log_k;
    double dn75; ///< In N-units.
    double distance_km;
    double frequency_ghz;
    double tx_m;
    double rx_m;
    double mean_ground_m;
};

class MultipathFade {
public:
    explicit MultipathFade(const MultipathInputs& path);

    /// The multipath occurrence factor p0.
    double occurrence_percent() const { return occurrence_percent_; }
    /// The method holds from 15 / d to 45 GHz, and up to a p0 of 2,000 %.
    bool is_in_range() const { return is_in_range_; }
    /// The share of the worst month in which the fade is deeper than the margin. It is 100 for a negative margin.
    double outage_percent(double margin_db) const;

private:
    double occurrence_percent_;
    bool is_in_range_;
};

} // namespace rikaku
