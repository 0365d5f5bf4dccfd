#pragma once

#include "rikaku/kernels/profile/fan_view.hpp"

#include <vector>

namespace rikaku {

/// Owns the arrays of a `FanView`.
class RayFan {
public:
    struct Centre {
        Site site;
        double height_m; ///< Of the antenna, above sea level.
        double earth_radius_km;
    };

    RayFan(const TerrainView& terrain, const Centre& centre, double radius_km, double step_m);

    FanView view() const;

private:
    void summarise_ray(const TerrainView& terrain, const Centre& centre, int ray);

    FanView shape_; ///< It has no arrays.
    std::vector<FanView::Stretch> stretches_;
    std::vector<float> peak_places_;
    std::vector<float> peaks_m_;
};

} // namespace rikaku
