#pragma once

#include "rikaku/kernels/models/common/model_parts.hpp"
#include "rikaku/kernels/models/ridge/scan.hpp"

namespace rikaku {

/// Free space and gas, and a knife edge for each of up to three ridges, as Japanese worksheets have it.
struct Ridge {
    static constexpr const char* name = "ridge";
    static constexpr const char* title = "ridges";
    static constexpr ModelFacts facts{ModelFacts::Scan::in_order, ModelFacts::Air::of_scenario,
                                      ModelFacts::Bound::by_distance, 0, infinity};
    static constexpr bool loss_is_lanewise = false;

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                                   Real wavelength_m, const ModelSettings& settings) {
        return scan_ridges(profile, ends, wavelength_m, settings.max_ridges);
    }

    template <class Real>
    RIKAKU_HOST_DEVICE static PathLoss<Real> loss(const LossInputs<Real>& path) {
        return {clear_loss_db(path.carrier, path.ends.slant_km()) + path.shape.ridge_loss_db};
    }

    /// A knife edge's loss is never negative.
    static double least_loss_db(const Carrier& carrier, const ModelSettings& /*settings*/, double distance_km,
                                double /*greatest_n0*/) {
        return clear_loss_db(carrier, distance_km);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<Real>& path, Real /*gain_sum_dbi*/) {
        std::vector<LossLine> all = clear_path_lines(path);
        all.push_back({"diffraction_db", "Ridges", path.shape.ridge_loss_db});
        all.push_back({"loss_db", "Path loss", loss(path).surface_db, "their sum"});
        return all;
    }
};

} // namespace rikaku
