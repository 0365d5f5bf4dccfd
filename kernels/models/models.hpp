#pragma once

// The one place that chooses between the propagation models.

#include "rikaku/kernels/base/type_list.hpp"
#include "rikaku/kernels/models/free_space/model.hpp"
#include "rikaku/kernels/models/p452/model.hpp"
#include "rikaku/kernels/models/plane_earth/model.hpp"
#include "rikaku/kernels/models/ridge/model.hpp"

#include <string>

namespace rikaku {

/// The first is the default.
using Models = TypeList<P452, Ridge, FreeSpace, PlaneEarth>;

/// A model's place in `Models`.
enum class Model : std::uint8_t {};

/// Calls `use(M())` with the struct of one model.
template <class Use>
void with_model(Model model, const Use& use) {
    int index = 0;
    Models::for_each([&]<class M>(std::type_identity<M>) {
        static_assert(PropagationModel<M>, "a model lacks one of its parts; see common/model_parts.hpp");
        if (index++ == int(model)) {
            use(M());
        }
    });
}

template <class M>
constexpr Model model_of() {
    int index = 0;
    int found = 0;
    Models::for_each([&]<class Other>(std::type_identity<Other>) {
        found = std::is_same_v<M, Other> ? index : found;
        ++index;
    });
    return Model(found);
}

inline std::vector<std::string> model_names() {
    std::vector<std::string> names;
    Models::for_each([&]<class M>(std::type_identity<M>) { names.emplace_back(M::name); });
    return names;
}

inline ModelFacts facts_of(Model model) {
    ModelFacts facts = P452::facts;
    with_model(model, [&]<class M>(M) { facts = M::facts; });
    return facts;
}

/// A model with its settings. Its functions serve single paths on the host; the pipelines choose the model once.
struct Propagation {
    Model model{};
    ModelSettings settings;
    ModelFacts facts = facts_of(model);

    template <class Profile, class Real>
    PathShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m) const {
        PathShape<Real> shape{};
        with_model(model, [&]<class M>(M) { shape = M::scan(profile, ends, wavelength_m, settings); });
        return shape;
    }

    template <class Real>
    PathLoss<Real> loss(const PathEnds<Real>& ends, const PathShape<Real>& shape, const Carrier& carrier,
                        Polarization polarization) const {
        PathLoss<Real> found{};
        with_model(model, [&]<class M>(M) {
            found = M::loss(LossInputs<Real>{ends, shape, carrier, polarization, settings});
        });
        return found;
    }

    double least_loss_db(const Carrier& carrier, double distance_km, double greatest_n0) const {
        double db = 0;
        with_model(model, [&]<class M>(M) { db = M::least_loss_db(carrier, settings, distance_km, greatest_n0); });
        return db;
    }
};

} // namespace rikaku
