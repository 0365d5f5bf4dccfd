#pragma once

// What a propagation model is given, and what it must supply.

#include "rikaku/kernels/models/common/carrier.hpp"
#include "rikaku/kernels/models/common/path_loss.hpp"
#include "rikaku/kernels/models/common/time_share.hpp"
#include "rikaku/kernels/profile/listed_profile.hpp"

#include <concepts>
#include <vector>

namespace rikaku {

/// A number that a model takes from `[propagation]`, and from a flag of `calc loss`.
struct ModelSetting {
    const char* key;
    const char* help;
    double least;
    double greatest;
    const char* unit = "";
};

/// All that model `M`'s loss may depend on. `Number` is the type of the carrier's figures.
template <class M, class Real, class Number = double>
struct LossInputs {
    const PathEnds<Real>& ends;
    // NOLINTBEGIN(readability-redundant-typename): GCC 12 needs it.
    const typename M::template Shape<Real>& shape; ///< The open shape, if the model reads no terrain.
    const typename M::template TunedCarrier<Number>& carrier;
    const TimeShare& time;
    const typename M::Settings& settings;
    // NOLINTEND(readability-redundant-typename)
};

/// One line of a loss, as `explain` and `calc loss` print it. "{}" in the note stands for `note_figure`.
struct LossLine {
    const char* key;
    const char* label;
    double db;
    const char* note = "";
    double note_figure = 0;
};

/// The lines for free space and gas, with which most models begin.
template <class M, class Real>
std::vector<LossLine> clear_path_lines(const LossInputs<M, Real>& path) {
    const double slant_km = path.ends.slant_km();
    const double gas_db = path.carrier.clear_gas_db_km * slant_km;
    return {{"free_space_db", "Free space", clear_loss_db(path.carrier, slant_km) - gas_db},
            {"gas_db", "Gases", gas_db}};
}

/// What the engine must know about a model. Each fact has a type without a default, so a model cannot forget one.
struct ModelFacts {
    enum class Scan : std::uint8_t {
        none,       ///< The loss needs no terrain. The scan only tells whether a path is in sight.
        reversible, ///< It depends on no frequency, and either end gives the same shape. Pairs can share it.
        in_order,   ///< It walks the profile point by point, and depends on the frequency.
    };
    enum class Air : std::uint8_t {
        of_scenario, ///< Its gas is the scenario's, and it has no time percentage.
        of_climate,  ///< It has its own gas, and depends on the time percentage, the climate and the polarisation.
    };

    constexpr ModelFacts(Scan its_scan, Air its_air, double least_ghz, double greatest_ghz)
        : scan(its_scan), air(its_air), least_frequency_ghz(least_ghz), greatest_frequency_ghz(greatest_ghz) {}

    Scan scan;
    Air air;

    double least_frequency_ghz;
    double greatest_frequency_ghz;

    RIKAKU_HOST_DEVICE constexpr bool reads_terrain() const { return scan != Scan::none; }
    RIKAKU_HOST_DEVICE constexpr bool shares_scans() const { return scan == Scan::reversible; }
    RIKAKU_HOST_DEVICE constexpr bool scan_depends_on_frequency() const { return scan == Scan::in_order; }
    RIKAKU_HOST_DEVICE constexpr bool depends_on_time() const { return air == Air::of_climate; }
    RIKAKU_HOST_DEVICE bool is_valid_at(const BasicCarrier<double>& carrier) const {
        return carrier.frequency_ghz >= least_frequency_ghz && carrier.frequency_ghz <= greatest_frequency_ghz;
    }
};

/// The parts that a model may leave out. A model derives from this, and hides the parts that it has of its own.
struct ModelDefaults {
    /// Its own keys. `for_each` calls `visit(ModelSetting, member)` for each, and a member is an int or a double.
    struct Settings {
        template <class Visit>
        void for_each(const Visit& /*visit*/) {}
    };

    /// What its scan finds. A reversible scan's own shape has a member function `reverse_own`.
    template <class Real>
    using Shape = PathShape<Real>;

    /// What it works out once for each frequency. `tuned` gives the `TunedCarrier` that its loss reads, and that holds
    /// nothing but numbers of one type.
    struct CarrierTerms {
        static CarrierTerms at(double /*frequency_ghz*/, const Air& /*air*/) { return {}; }
        RIKAKU_HOST_DEVICE static BasicCarrier<double> tuned(const BasicCarrier<double>& basic,
                                                             Polarization /*polarization*/) {
            return basic;
        }
    };
    template <class Number>
    using TunedCarrier = BasicCarrier<Number>;

    /// A bound on the loss of a blocked path, which lets the screen skip more. A real one also has `Path`, `limits_of`
    /// and `merged`; p452/blocked_path.hpp is an example.
    struct TerrainBound {
        using Time = float;
        template <class Real>
        using Carrier = Real;
    };

    /// What a message calls it, if not its name.
    static constexpr const char* label = "";
    /// Whether `loss` also compiles for the CPU's vectors, which is worth it only for a long formula.
    static constexpr bool loss_is_lanewise = false;
    /// Whether it has `scan_shared`, by which a separation map's cells share profiles.
    static constexpr bool shares_profiles = false;

    template <class Real>
    RIKAKU_HOST_DEVICE static Real total_db(const PathLoss<Real>& loss, Real /*gain_sum_dbi*/) {
        return loss.surface_db;
    }
};

template <class M>
// NOLINTNEXTLINE(readability-redundant-typename)
inline constexpr bool has_terrain_bound = !std::is_same_v<typename M::TerrainBound, ModelDefaults::TerrainBound>;

/// A model is a struct of static members. `scan` and `loss` are device code, and templates on the number type.
///   name, title       Its name in a scenario, and the heading of its lines. "{}" stands for the time percentage.
///   least_loss_db     A bound from below on the loss of any path at least that long. Skipping rests on it.
///   lines             The loss mechanism by mechanism, with the total last.
template <class M>
concept PropagationModel = std::derived_from<M, ModelDefaults> &&
                           requires(const ListedProfile& profile, const LossInputs<M, double>& path, double number) {
                               { M::name } -> std::convertible_to<const char*>;
                               { M::title } -> std::convertible_to<const char*>;
                               { M::facts } -> std::convertible_to<ModelFacts>;
                               {
                                   M::scan(profile, path.ends, number, path.time, path.settings)
                               } -> std::same_as<typename M::template Shape<double>>;
                               { M::loss(path) } -> std::same_as<PathLoss<double>>;
                               {
                                   M::least_loss_db(path.carrier, path.time, path.settings, number, number)
                               } -> std::same_as<double>;
                               { M::lines(path, number) } -> std::same_as<std::vector<LossLine>>;
                           };

} // namespace rikaku
