#pragma once

// The geometry of a path in the FCC's register: where its ends aim, and what a passive repeater passes on.

#include "rikaku/scenarios/imports/register_rows.hpp"

namespace rikaku {

/// An antenna or a passive repeater, where it stands.
struct UlsStop {
    RegisterEnd end;
    double ground_m = 0;
    std::string_view polarization;
    bool is_passive = false;
    double diversity_height_m = 0;
    double diversity_gain_dbi = unread;
    double beamwidth_deg = unread;
    double reflector_m2 = unread;
    double back_to_back_dbi = unread; ///< The sum of the two dishes' gains.
};

double distance_km(const UlsStop& from, const UlsStop& to);

/// The stop's antenna, aimed along the direct ray to another stop by the register's own ground heights.
RegisterEnd aimed_at(const UlsStop& from, const UlsStop& to);

/// The loss between the first and the last stop's antennas, in free space and by way of the repeaters between them.
/// Nothing if the register lacks a repeater's size.
std::optional<double> loss_along_db(const std::vector<UlsStop>& stops, double frequency_mhz);

} // namespace rikaku
