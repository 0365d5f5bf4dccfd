#pragma once

// ITU-R P.452-18, the prediction of interference between stations on the Earth's surface.
//
// The sections and equations that this folder cites are numbered as in revision 17, as the ITU-R reference code (Py452)
// quotes them. Revision 18 may number some of them differently.

#include "rikaku/kernels/models/common/model_parts.hpp"
#include "rikaku/kernels/models/p452/loss.hpp"
#include "rikaku/kernels/models/p452/scan.hpp"

namespace rikaku {

/// Line of sight, diffraction, troposcatter and ducting, for a percentage of the time.
struct P452 {
    static constexpr const char* name = "p452";
    static constexpr const char* title = "ITU-R P.452-18, for {:g} % of the time";
    static constexpr ModelFacts facts{ModelFacts::Scan::reversible, ModelFacts::Air::of_climate,
                                      ModelFacts::Bound::of_p452, 0.1, 50};
    static constexpr bool loss_is_lanewise = true;

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                                   Real /*wavelength_m*/, const ModelSettings& settings) {
        return scan_p452(profile, ends, !settings.time.is_median());
    }

    template <class Real, class Number>
    RIKAKU_LANEWISE static PathLoss<Real> loss(const LossInputs<Real, Number>& path) {
        const p452::Losses<Real> all =
            p452::losses(path.ends, path.shape, path.carrier, path.polarization, path.settings.time);
        return {all.surface_db, all.path_troposcatter_db};
    }

    static double least_loss_db(const Carrier& carrier, const ModelSettings& settings, double distance_km,
                                double greatest_n0) {
        return p452::least_loss_db(carrier, settings.time, distance_km, greatest_n0);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<Real>& path, Real gain_sum_dbi) {
        const auto all = p452::losses(path.ends, path.shape, path.carrier, path.polarization, path.settings.time);
        const double free_space_db = p452::free_space_loss_db(path.carrier, path.ends.slant_km());
        return {{"free_space_db", "Free space", free_space_db},
                {"gas_db", "Gases", all.free_space_gas_db - free_space_db, "{:.0f} % over sea",
                 100 * path.shape.zones.sea_share},
                {"focusing_db", "Multipath and focusing", all.line_of_sight_db - all.free_space_gas_db},
                {"diffraction_db", "Diffraction", all.diffraction_db, "{:.2f} dB at 50 %", all.median_diffraction_db},
                {"by_diffraction_db", "Loss by diffraction", all.line_of_sight_db + all.diffraction_db,
                 "the sum of those four"},
                {"by_troposcatter_db", "Loss by troposcatter", all.troposcatter_db(gain_sum_dbi)},
                {"by_ducting_db", "Loss by ducting and layers", all.ducting_db},
                {"loss_db", "Path loss", loss(path).total_db(gain_sum_dbi), "the Recommendation's blend of the three"}};
    }
};

} // namespace rikaku
