#pragma once

#include "rikaku/kernels/models/common/model_parts.hpp"

namespace rikaku {

/// Free space and gas along the slant, whatever lies between the two antennas.
struct FreeSpace : ModelDefaults {
    static constexpr const char* name = "free-space";
    static constexpr const char* title = "a clear path";
    static constexpr ModelFacts facts{ModelFacts::Scan::none, ModelFacts::Air::of_scenario, 0, infinity};

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends,
                                                   Real /*wavelength_m*/, const TimeShare& /*time*/,
                                                   const Settings& /*settings*/) {
        return scan_horizons(profile, ends);
    }

    template <class Real>
    RIKAKU_HOST_DEVICE static PathLoss<Real> loss(const LossInputs<FreeSpace, Real>& path) {
        return {clear_loss_db(path.carrier, path.ends.slant_km())};
    }

    static double least_loss_db(const BasicCarrier<double>& carrier, const TimeShare& /*time*/,
                                const Settings& /*settings*/, double distance_km, double /*greatest_n0*/) {
        return clear_loss_db(carrier, distance_km);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<FreeSpace, Real>& path, Real /*gain_sum_dbi*/) {
        std::vector<LossLine> all = clear_path_lines(path);
        all.push_back({"loss_db", "Path loss", loss(path).surface_db, "their sum"});
        return all;
    }
};

} // namespace rikaku
