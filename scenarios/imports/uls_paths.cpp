#include "rikaku/scenarios/imports/uls_paths.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/models/common/carrier.hpp"

namespace rikaku {
namespace {

Geodesic line_between(const UlsStop& from, const UlsStop& to) {
    return geodesic_between(make_site(from.end.place), make_site(to.end.place));
}

double slope_between(const UlsStop& from, const UlsStop& to) {
    const double km = max(distance_km(from, to), allowed::path_length.least);
    const double rise_km = (to.ground_m + to.end.height_m - from.ground_m - from.end.height_m) / 1000;
    return (std::isnan(rise_km) ? 0 : rise_km / km) - km / (2 * 4.0 / 3 * earth_radius_km);
}

double wavelength_m_of(double frequency_mhz) { return 1000 * light_speed_m_per_ns / frequency_mhz; }

double to_thousandths(double value) { return std::round(1000 * value) / 1000; }

/// A flat reflector gathers and sends with its area as the two rays see it: twice 10 log(4 pi A cos(a) / wavelength^2),
/// where a is half the angle between the rays.
double repeater_gain_db(const UlsStop& before, const UlsStop& repeater, const UlsStop& after, double frequency_mhz) {
    if (!std::isnan(repeater.back_to_back_dbi)) {
        return repeater.back_to_back_dbi;
    }
    const auto ray_to = [&](const UlsStop& other) {
        return direction_of(line_between(repeater, other).from_start, slope_between(repeater, other));
    };
    const double half_rad = angle_between_deg(ray_to(before), ray_to(after)) * radians_per_degree / 2;
    return 2 * to_db(4 * pi * repeater.reflector_m2 * std::cos(half_rad) / square(wavelength_m_of(frequency_mhz)));
}

} // namespace

double distance_km(const UlsStop& from, const UlsStop& to) { return line_between(from, to).distance_km; }

RegisterEnd aimed_at(const UlsStop& from, const UlsStop& to) {
    const Bearing bearing = line_between(from, to).from_start;
    RegisterEnd end = from.end;
    end.azimuth_deg = to_thousandths(unwrap_lon(std::atan2(bearing.east, bearing.north) / radians_per_degree, 180));
    end.elevation_deg = to_thousandths(std::atan(slope_between(from, to)) / radians_per_degree);
    return end;
}

std::optional<double> loss_along_db(const std::vector<UlsStop>& stops, double frequency_mhz) {
    double sum_db = 0;
    double greatest_db = 0;
    for (std::size_t i = 1; i < stops.size(); ++i) {
        const double db =
            20 * log10(4 * pi * 1000 * max(distance_km(stops[i - 1], stops[i]), allowed::path_length.least) /
                       wavelength_m_of(frequency_mhz));
        greatest_db = max(greatest_db, db);
        sum_db +=
            db - (i + 1 < stops.size() ? repeater_gain_db(stops[i - 1], stops[i], stops[i + 1], frequency_mhz) : 0);
    }
    // In the near field the far-field gain is too high. The loss is then taken as that of the longest leg.
    return std::isfinite(sum_db) ? std::optional(to_thousandths(max(sum_db, greatest_db))) : std::nullopt;
}

} // namespace rikaku
