#pragma once

// The one place that chooses between the propagation models.

#include "rikaku/kernels/propagation/p452/loss.hpp"
#include "rikaku/kernels/scan/p452_scan.hpp"
#include "rikaku/kernels/scan/ridge_scan.hpp"

#include <cstdint>

namespace rikaku {

enum class Model : std::uint8_t { p452, ridge, free_space };

struct Propagation {
    Model model = Model::p452;
    p452::TimeShare time{};
    int max_ridges = 2;

    RIKAKU_HOST_DEVICE bool reads_terrain() const { return model != Model::free_space; }

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                            Real wavelength_m) const {
        return model == Model::ridge ? scan_ridges(profile, ends, wavelength_m, max_ridges)
                                     : scan_p452(profile, ends, !time.is_median());
    }

    template <class Real>
    RIKAKU_HOST_DEVICE Real loss_db(const PathEnds<Real>& ends, const PathShape<Real>& shape, const Carrier& carrier,
                                    Polarization polarization, Real gain_sum_dbi) const {
        if (model == Model::p452) {
            return p452::losses(ends, shape, carrier, polarization, time, gain_sum_dbi).total_db;
        }
        return clear_loss_db(carrier, ends.slant_km()) + shape.ridge_loss_db;
    }

    /// A bound from below on `loss_db` for any path at least this long.
    double least_loss_db(const Carrier& carrier, double distance_km, double greatest_n0) const {
        return model == Model::p452 ? p452::least_loss_db(carrier, time, distance_km, greatest_n0)
                                    : clear_loss_db(carrier, distance_km);
    }

    RIKAKU_HOST_DEVICE bool is_valid_at(const Carrier& carrier) const {
        return model != Model::p452 || (carrier.frequency_ghz >= p452::least_frequency_ghz &&
                                        carrier.frequency_ghz <= p452::greatest_frequency_ghz);
    }
};

} // namespace rikaku
