#pragma once

#include "rikaku/kernels/models/common/model_parts.hpp"

namespace rikaku {

/// A direct ray and its reflection from flat ground, which cancel ever more with distance (MIC FPU 2012, reference 14).
/// The loss is the greater of the free-space loss and 40 log d - 20 log(h1 h2), plus gas. It reads no terrain.
struct PlaneEarth : ModelDefaults {
    static constexpr const char* name = "plane-earth";
    static constexpr const char* title = "plane earth";
    static constexpr ModelFacts facts{ModelFacts::Scan::none, ModelFacts::Air::of_scenario, 0, infinity};

    /// `heights_m2` is the product of the two antennas' heights above the ground.
    template <class Real>
    RIKAKU_HOST_DEVICE static Real two_ray_db(Real distance_km, Real heights_m2) {
        return 40 * log10(1000 * distance_km) - 20 * log10(heights_m2);
    }

    /// The distance at which `two_ray_db` reaches that loss.
    static double two_ray_km(double loss_db, double heights_m2) {
        return exp10((loss_db - two_ray_db(1.0, heights_m2)) / 40);
    }

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                                   Real /*wavelength_m*/, const TimeShare& /*time*/,
                                                   const Settings& /*settings*/) {
        return scan_horizons(profile, ends);
    }

    template <class Real>
    RIKAKU_HOST_DEVICE static PathLoss<Real> loss(const LossInputs<PlaneEarth, Real>& path) {
        const PathEnds<Real>& ends = path.ends;
        const Real gas_db = Real(path.carrier.clear_gas_db_km) * ends.slant_km();
        return {max(clear_loss_db(path.carrier, ends.slant_km()),
                    two_ray_db(ends.distance_km, ends.tx_mast_m * ends.rx_mast_m) + gas_db)};
    }

    /// The masts may be of any height, so only free space is certain.
    static double least_loss_db(const BasicCarrier<double>& carrier, const TimeShare& /*time*/,
                                const Settings& /*settings*/, double distance_km, double /*greatest_n0*/) {
        return clear_loss_db(carrier, distance_km);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<PlaneEarth, Real>& path, Real /*gain_sum_dbi*/) {
        std::vector<LossLine> all = clear_path_lines(path);
        all.push_back({"plane_earth_db", "Plane earth",
                       two_ray_db(path.ends.distance_km, path.ends.tx_mast_m * path.ends.rx_mast_m),
                       "40 log d - 20 log(h1 h2), in metres"});
        all.push_back(
            {"loss_db", "Path loss", loss(path).surface_db, "the greater of free space and plane earth, plus gases"});
        return all;
    }
};

} // namespace rikaku
