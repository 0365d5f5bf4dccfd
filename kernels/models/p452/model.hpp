#pragma once

// ITU-R P.452-18, the prediction of interference between stations on the Earth's surface.
//
// The sections and equations that this folder cites are numbered as in revision 17, as the ITU-R reference code (Py452)
// quotes them. Revision 18 may number some of them differently.

#include "rikaku/kernels/models/common/model_parts.hpp"
#include "rikaku/kernels/models/p452/blocked_path.hpp"
#include "rikaku/kernels/models/p452/loss.hpp"
#include "rikaku/kernels/models/p452/scan.hpp"

namespace rikaku {

/// Line of sight, diffraction, troposcatter and ducting, for a percentage of the time.
struct P452 : ModelDefaults {
    static constexpr const char* name = "p452";
    static constexpr const char* label = "P.452";
    static constexpr const char* title = "ITU-R P.452-18, for {:g} % of the time";
    static constexpr ModelFacts facts{ModelFacts::Scan::reversible, ModelFacts::Air::of_climate, 0.1, 50};
    static constexpr bool loss_is_lanewise = true;
    static constexpr bool shares_profiles = true;

    template <class Real>
    using Shape = p452::Shape<Real>;
    using CarrierTerms = p452::CarrierTerms;
    template <class Number>
    using TunedCarrier = p452::TunedCarrier<Number>;
    using TerrainBound = p452::TerrainBound;

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static Shape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                               Real /*wavelength_m*/, const TimeShare& time,
                                               const Settings& /*settings*/) {
        return scan_p452(profile, ends, !time.is_median());
    }

    /// Scans a profile of which only a few points are the path's own. That is enough if those points block the path.
    template <class Profile>
    RIKAKU_HOST_DEVICE static bool scan_shared(const Profile& profile, const PathEnds<float>& ends,
                                               const TimeShare& time, Shape<float>& shape) {
        shape = scan_p452(profile, ends, !time.is_median());
        return shape.obstruction_mrad > 0 && (time.is_median() || shape.beta_edges.terrain > 0);
    }

    template <class Real, class Number>
    RIKAKU_LANEWISE static PathLoss<Real> loss(const LossInputs<P452, Real, Number>& path) {
        const p452::Losses<Real> all = p452::losses(path.ends, path.shape, path.carrier, path.time);
        return {all.surface_db, all.path_troposcatter_db};
    }

    template <class Real>
    RIKAKU_HOST_DEVICE static Real total_db(const PathLoss<Real>& loss, Real gain_sum_dbi) {
        // So weak a scatter changes no digit.
        return loss.scatter_db > loss.surface_db + (std::is_same_v<Real, double> ? 80 : 37)
                   ? loss.surface_db
                   : p452::with_troposcatter_db(loss.surface_db,
                                                loss.scatter_db + p452::coupling_loss_db(gain_sum_dbi));
    }

    static double least_loss_db(const TunedCarrier<double>& carrier, const TimeShare& time,
                                const Settings& /*settings*/, double distance_km, double greatest_n0) {
        return p452::least_loss_db(carrier, time, distance_km, greatest_n0);
    }

    /// The median diffraction loss alone. It is 0 if about 0.55 of the first Fresnel zone is clear.
    template <class Profile>
    static double median_diffraction_db(const Profile& profile, const PathEnds<float>& ends,
                                        const TunedCarrier<double>& carrier) {
        const Shape<float> shape = scan_p452(profile, ends, false);
        return p452::diffraction_loss_db(p452::smooth_path(ends, shape, carrier), shape.median_edges, ends.radius_km);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<P452, Real>& path, Real gain_sum_dbi) {
        const auto all = p452::losses(path.ends, path.shape, path.carrier, path.time);
        const double free_space_db = p452::free_space_loss_db(path.carrier, path.ends.slant_km());
        return {
            {"free_space_db", "Free space", free_space_db},
            {"gas_db", "Gases", all.free_space_gas_db - free_space_db, "{:.0f} % over sea",
             100 * path.shape.zones.sea_share},
            {"focusing_db", "Multipath and focusing", all.line_of_sight_db - all.free_space_gas_db},
            {"diffraction_db", "Diffraction", all.diffraction_db, "{:.2f} dB at 50 %", all.median_diffraction_db},
            {"by_diffraction_db", "Loss by diffraction", all.line_of_sight_db + all.diffraction_db,
             "the sum of those four"},
            {"by_troposcatter_db", "Loss by troposcatter", all.troposcatter_db(gain_sum_dbi)},
            {"by_ducting_db", "Loss by ducting and layers", all.ducting_db},
            {"loss_db", "Path loss", total_db(loss(path), gain_sum_dbi), "the Recommendation's blend of the three"}};
    }
};

} // namespace rikaku
