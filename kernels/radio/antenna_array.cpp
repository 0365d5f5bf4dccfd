#include "rikaku/kernels/radio/antenna_array.hpp"

namespace rikaku {

Direction AntennaArray::in_panel_frame(Direction path) const {
    const double azimuth = path.azimuth_deg * radians_per_degree;
    const double elevation = path.elevation_deg * radians_per_degree;
    const double tilt = downtilt_deg * radians_per_degree;
    const double ahead = std::cos(elevation) * std::cos(azimuth);
    const double up = std::sin(elevation);
    return {std::atan2(std::cos(elevation) * std::sin(azimuth), ahead * std::cos(tilt) - up * std::sin(tilt)) /
                radians_per_degree,
            std::asin(clamp(ahead * std::sin(tilt) + up * std::cos(tilt), -1.0, 1.0)) / radians_per_degree};
}

double AntennaArray::element_dbi(Direction path) const {
    const double level_db = 12 * square(path.azimuth_deg / element_beamwidth_deg[0]);
    const double upright_db = min(12 * square(path.elevation_deg / element_beamwidth_deg[1]), front_to_back_db);
    return element_gain_dbi - min(level_db + upright_db, front_to_back_db);
}

std::array<double, 2> AntennaArray::phase_steps(Direction direction) const {
    const double elevation = direction.elevation_deg * radians_per_degree;
    return {spacing_wavelengths[0] * std::cos(elevation) * std::sin(direction.azimuth_deg * radians_per_degree),
            spacing_wavelengths[1] * std::sin(elevation)};
}

double AntennaArray::gain_dbi(Direction path, Direction beam) const {
    const std::array<double, 2> along = phase_steps(path);
    const std::array<double, 2> steered = phase_steps(beam);
    return element_dbi(path) +
           to_db(array_factor(columns, along[0] - steered[0]) * array_factor(rows, along[1] - steered[1]));
}

double array_factor(int count, double step) {
    constexpr double deepest_null = 1e-20; // A true zero has no value in decibels.
    const double angle = pi * (step - std::round(step));
    return abs(angle) < 1e-9 ? count : max(deepest_null, square(std::sin(count * angle) / std::sin(angle)) / count);
}

} // namespace rikaku
