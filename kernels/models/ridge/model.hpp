#pragma once

#include "rikaku/kernels/models/common/model_parts.hpp"
#include "rikaku/kernels/models/ridge/scan.hpp"

namespace rikaku {

/// Free space and gas, and a knife edge for each of up to three ridges, as Japanese worksheets have it.
struct Ridge : ModelDefaults {
    static constexpr const char* name = "ridge";
    static constexpr const char* title = "ridges";
    static constexpr ModelFacts facts{ModelFacts::Scan::in_order, ModelFacts::Air::of_scenario, 0, infinity};

    struct Settings {
        int max_ridges = 2;

        template <class Visit>
        void for_each(const Visit& visit) {
            visit(ModelSetting{"max_ridges", "the greatest number of ridges", 1, most_ridges}, max_ridges);
        }
    };
    template <class Real>
    using Shape = RidgeShape<Real>;

    template <class Profile, class Real>
    RIKAKU_HOST_DEVICE static Shape<Real> scan(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m,
                                               const TimeShare& /*time*/, const Settings& settings) {
        return scan_ridges(profile, ends, wavelength_m, settings.max_ridges);
    }

    template <class Real>
    RIKAKU_HOST_DEVICE static PathLoss<Real> loss(const LossInputs<Ridge, Real>& path) {
        return {clear_loss_db(path.carrier, path.ends.slant_km()) + path.shape.ridge_loss_db};
    }

    /// A knife edge's loss is never negative.
    static double least_loss_db(const BasicCarrier<double>& carrier, const TimeShare& /*time*/,
                                const Settings& /*settings*/, double distance_km, double /*greatest_n0*/) {
        return clear_loss_db(carrier, distance_km);
    }

    template <class Real>
    static std::vector<LossLine> lines(const LossInputs<Ridge, Real>& path, Real /*gain_sum_dbi*/) {
        std::vector<LossLine> all = clear_path_lines(path);
        all.push_back({"diffraction_db", "Ridges", path.shape.ridge_loss_db});
        all.push_back({"loss_db", "Path loss", loss(path).surface_db, "their sum"});
        return all;
    }
};

} // namespace rikaku
