#include "rikaku/kernels/profile/fan.hpp"

#include "rikaku/kernels/geodesy/travel.hpp"
#include "rikaku/kernels/profile/folds.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {

RayFan::RayFan(const TerrainView& terrain, const Centre& centre, double radius_km, double step_m) {
    // These two limits keep a fan under 130 MB.
    constexpr int most_rays = 8192;
    constexpr int most_stretches = 256;
    constexpr int widest_vector = 16;
    const GridFrame::CellSize cell = terrain.frame.cell_size_at(centre.site.place.lat_deg);
    const double rays = 2 * std::numbers::pi * radius_km / max(cell.height_km, step_m / 1000);
    const double step_km = max(step_m / 1000, radius_km / (most_stretches * FanView::stretch_steps));
    shape_.rays = to_int(clamp(rays, 360.0, double{most_rays}));
    shape_.stretches_per_ray = to_int(radius_km / step_km) / FanView::stretch_steps + 1;
    shape_.step_km = float(step_km);
    stretches_.resize(std::size_t(shape_.rays) * shape_.stretches_per_ray);
    peak_places_.resize(stretches_.size() + widest_vector);
    peaks_m_.resize(peak_places_.size());
    tbb::parallel_for(0, shape_.rays, [&](int ray) { summarise_ray(terrain, centre, ray); });
}

void RayFan::summarise_ray(const TerrainView& terrain, const Centre& centre, int ray) {
    constexpr int steps = FanView::stretch_steps;
    const int intervals = shape_.stretches_per_ray * steps;
    const Site end = site_towards(centre.site, shape_.bearing_of_ray(ray), double(shape_.step_km) * intervals);
    const Track track = make_track(terrain.frame, centre.site, end, geodesic_between(centre.site, end), intervals);
    const auto sample_at = [&](const TileView& tiles, float place) {
        return sample(tiles, locate(terrain.frame, track, place / float(intervals)));
    };
    const auto drop_m = float(500 * square(shape_.step_km) / centre.earth_radius_km);
    const auto slope_to = [&](float height_m, float place) {
        return (height_m - float(centre.height_m)) / place - drop_m * place;
    };
    double area = 0;
    double moment = 0;
    Peak<float, false> horizon;
    Peak<float, false> clutter_horizon;
    ZoneRuns<float> zones;
    int kinds = 0;
    GridSample<float> ground = sample_at(terrain.ground, 0);
    for (int number = 0; number < shape_.stretches_per_ray; ++number) {
        const std::size_t index = std::size_t(ray) * shape_.stretches_per_ray + number;
        FanView::Stretch& stretch = stretches_[index];
        stretch = {float(area), float(moment), 0, horizon.index, clutter_horizon.index, zones, 0, 0, 0};
        Peak<float, false> highest;
        for (int k = 0; k < steps; ++k) {
            const auto place = float(number * steps + k + 1);
            const GridSample<float> next = sample_at(terrain.ground, place);
            stretch.sea |= (ground.kind & cell::sea) != 0 ? 1U << k : 0;
            stretch.inland |= (ground.kind & cell::inland) != 0 ? 1U << k : 0;
            kinds |= ground.kind | next.kind;
            highest.add(next.height_m, place);
            horizon.add(slope_to(next.height_m, place), place);
            if (terrain.has_clutter() && place * shape_.step_km >= bare_end_km) {
                clutter_horizon.add(slope_to(next.height_m + sample_at(terrain.clutter, place).height_m, place), place);
            }
            const float strip_m = (ground.height_m + next.height_m) / 2;
            stretch.mean_m += strip_m / steps;
            area += strip_m;
            moment += strip_m * (place - 0.5F);
            ground = next;
        }
        zones.add_points(number * steps, steps, stretch.sea, stretch.inland);
        stretch.kinds = kinds;
        peak_places_[index] = highest.index;
        peaks_m_[index] = highest.value;
    }
}

FanView RayFan::view() const {
    FanView view = shape_;
    view.stretches = span_of(stretches_);
    view.peak_places = span_of(peak_places_);
    view.peaks_m = span_of(peaks_m_);
    return view;
}

} // namespace rikaku
