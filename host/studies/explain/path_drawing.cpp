#include "rikaku/host/studies/explain/path_drawing.hpp"

#include "rikaku/kernels/pairs/reference.hpp"

namespace rikaku {

PathDrawing draw_path(const Physics& physics, const Transmitter& tx, const Station& rx) {
    const ListedProfile profile = reference_profile(physics, tx.station.site, rx.site);
    const Geodesic line = geodesic_between(tx.station.site, rx.site);
    const auto ends = path_ends<double>(physics.environment, tx.station, rx, line.distance_km,
                                        midpoint_of(tx.station.site, rx.site, line));
    const auto shape = scan_p452(profile, ends, false);
    PathDrawing drawing{{},
                        ends.tx_m,
                        ends.rx_m,
                        ends.radius_km,
                        physics.carriers[tx.carrier].wavelength_m,
                        shape.obstruction_mrad <= 0,
                        shape.tx_horizon.distance_km,
                        ends.distance_km - shape.rx_horizon.distance_km};
    for (int i = 0; i <= profile.intervals(); ++i) {
        drawing.samples.push_back(
            {profile.x(i), profile.ground_m(i), profile.top_m(i), (profile.kind(i) & cell::sea) != 0});
    }
    return drawing;
}

} // namespace rikaku
