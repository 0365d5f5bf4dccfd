#pragma once

// The one place that chooses between the propagation models.

#include "rikaku/kernels/models/p452/loss.hpp"
#include "rikaku/kernels/models/p452/scan.hpp"
#include "rikaku/kernels/models/ridge/scan.hpp"

#include <cstdint>

namespace rikaku {

enum class Model : std::uint8_t { p452, ridge, free_space };

/// A path's loss, but for the little that depends on its antennas.
template <class Real>
struct PathLoss {
    Real surface_db;
    Real scatter_db = std::numeric_limits<Real>::infinity();

    RIKAKU_HOST_DEVICE Real total_db(Real gain_sum_dbi) const {
        // So weak a scatter changes no digit.
        return scatter_db > surface_db + 80
                   ? surface_db
                   : p452::with_troposcatter_db(surface_db, scatter_db + p452::coupling_loss_db(gain_sum_dbi));
    }
};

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
    RIKAKU_HOST_DEVICE PathLoss<Real> loss(const PathEnds<Real>& ends, const PathShape<Real>& shape,
                                           const Carrier& carrier, Polarization polarization) const {
        if (model == Model::p452) {
            const p452::Losses<Real> losses = p452::losses(ends, shape, carrier, polarization, time);
            return {losses.surface_db, losses.path_troposcatter_db};
        }
        return {clear_loss_db(carrier, ends.slant_km()) + shape.ridge_loss_db};
    }

    /// A bound from below on the loss of any path at least this long.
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
