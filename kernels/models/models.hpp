#pragma once

// The one place that chooses between the propagation models.

#include "rikaku/kernels/base/type_list.hpp"
#include "rikaku/kernels/models/free_space/model.hpp"
#include "rikaku/kernels/models/p452/model.hpp"
#include "rikaku/kernels/models/plane_earth/model.hpp"
#include "rikaku/kernels/models/ridge/model.hpp"

#include <algorithm>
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
    ModelFacts facts = FreeSpace::facts;
    with_model(model, [&]<class M>(M) { facts = M::facts; });
    return facts;
}

/// The names of the models that have a time percentage.
inline std::string models_with_time() {
    std::string names;
    Models::for_each([&]<class M>(std::type_identity<M>) {
        names += M::facts.depends_on_time() ? (names.empty() ? "" : " or ") + std::string(M::name) : "";
    });
    return names;
}

/// What a message calls the model.
inline std::string label_of(Model model) {
    std::string label;
    with_model(model, [&]<class M>(M) { label = std::string(M::label).empty() ? M::name : M::label; });
    return label;
}

inline bool shares_profiles(Model model) {
    bool shares = false;
    with_model(model, [&]<class M>(M) { shares = M::shares_profiles; });
    return shares;
}

template <class M>
using SettingsOf = M::Settings;
template <class M>
using CarrierTermsOf = M::CarrierTerms;

/// Every model's own settings. A scenario may hold those of models that it does not use.
struct OwnSettings : OneForEach<SettingsOf, Models> {
    /// Calls `visit(model, ModelSetting, member)`.
    template <class Visit>
    void for_each(const Visit& visit) {
        Models::for_each([&]<class M>(std::type_identity<M>) {
            of<M>().for_each([&](const ModelSetting& setting, auto& member) { visit(model_of<M>(), setting, member); });
        });
    }
};

struct ModelSettings {
    TimeShare time{};
    OwnSettings own{};
};

/// All that depends only on the frequency and the air.
struct Carrier : BasicCarrier<double> {
    OneForEach<CarrierTermsOf, Models> terms;

    template <class M>
    RIKAKU_HOST_DEVICE auto tuned(Polarization polarization = Polarization::other) const {
        return terms.of<M>().tuned(*this, polarization);
    }
};

inline Carrier make_carrier(double frequency_ghz, const Air& air, bool clear_air_has_gas = true) {
    Carrier carrier{basic_carrier(frequency_ghz, air, clear_air_has_gas)};
    Models::for_each(
        [&]<class M>(std::type_identity<M>) { carrier.terms.of<M>() = M::CarrierTerms::at(frequency_ghz, air); });
    return carrier;
}

namespace detail {

template <class Real, class... Ms>
constexpr std::size_t largest_shape_bytes(TypeList<Ms...> /*models*/) {
    return std::max({sizeof(typename Ms::template Shape<Real>)...});
}

template <class Real, class... Ms>
RIKAKU_HOST_DEVICE Real total_db(TypeList<Ms...> /*models*/, Model model, const PathLoss<Real>& loss,
                                 Real gain_sum_dbi) {
    Real db = loss.surface_db;
    int index = 0;
    ((db = index++ == int(model) ? Ms::total_db(loss, gain_sum_dbi) : db), ...);
    return db;
}

} // namespace detail

/// The shape of any model. Shared code reads its common part, and only carries the rest.
template <class Real>
struct AnyShape : PathShape<Real> {
    std::array<Real, (detail::largest_shape_bytes<Real>(Models()) - sizeof(PathShape<Real>)) / sizeof(Real)> own;

    template <class Shape>
    RIKAKU_HOST_DEVICE static AnyShape of(const Shape& shape) {
        AnyShape any{};
        __builtin_memcpy(static_cast<void*>(&any), static_cast<const void*>(&shape), sizeof shape);
        return any;
    }
    template <class M>
    RIKAKU_HOST_DEVICE auto as() const {
        typename M::template Shape<Real> shape{};
        __builtin_memcpy(static_cast<void*>(&shape), static_cast<const void*>(this), sizeof shape);
        return shape;
    }
};

template <class M, class Profile, class Real>
RIKAKU_HOST_DEVICE AnyShape<Real> scan_with(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m,
                                            const ModelSettings& settings) {
    return AnyShape<Real>::of(M::scan(profile, ends, wavelength_m, settings.time, settings.own.of<M>()));
}

/// A model's loss between antennas of these gains.
template <class Real>
RIKAKU_HOST_DEVICE Real total_loss_db(Model model, const PathLoss<Real>& loss, Real gain_sum_dbi) {
    return detail::total_db(Models(), model, loss, gain_sum_dbi);
}

/// A path with its terrain read.
template <class Real>
struct ShapedPath {
    PathEnds<Real> ends;
    AnyShape<Real> shape;
    bool own_is_reversed = false; ///< The model's own part of the shape runs from the receiver.

    template <class M>
    RIKAKU_HOST_DEVICE auto shape_for() const {
        auto found = shape.template as<M>();
        if constexpr (M::facts.shares_scans()) {
            if (own_is_reversed) {
                found.reverse_own();
            }
        }
        return found;
    }

    template <class M>
    RIKAKU_HOST_DEVICE PathLoss<Real> loss(const Carrier& carrier, Polarization polarization,
                                           const ModelSettings& settings) const {
        return M::loss(LossInputs<M, Real>{ends, shape_for<M>(), carrier.tuned<M>(polarization), settings.time,
                                           settings.own.of<M>()});
    }
};

/// A model with its settings. Its functions serve single paths on the host; the pipelines choose the model once.
struct Propagation {
    Model model{};
    ModelSettings settings;
    ModelFacts facts = facts_of(model);

    template <class Profile, class Real>
    AnyShape<Real> scan(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m) const {
        AnyShape<Real> shape{};
        with_model(model, [&]<class M>(M) { shape = scan_with<M>(profile, ends, wavelength_m, settings); });
        return shape;
    }

    template <class Real>
    PathLoss<Real> loss(const ShapedPath<Real>& path, const Carrier& carrier, Polarization polarization) const {
        PathLoss<Real> found{};
        with_model(model, [&]<class M>(M) { found = path.template loss<M>(carrier, polarization, settings); });
        return found;
    }

    double least_loss_db(const Carrier& carrier, double distance_km, double greatest_n0) const {
        double db = 0;
        with_model(model, [&]<class M>(M) {
            db = M::least_loss_db(carrier.tuned<M>(), settings.time, settings.own.of<M>(), distance_km, greatest_n0);
        });
        return db;
    }
};

} // namespace rikaku
