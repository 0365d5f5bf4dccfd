#pragma once

// What a propagation model is given, and what it must supply.

#include "rikaku/kernels/models/common/carrier.hpp"
#include "rikaku/kernels/models/common/path_loss.hpp"
#include "rikaku/kernels/models/common/time_share.hpp"
#include "rikaku/kernels/profile/listed_profile.hpp"

#include <concepts>
#include <vector>

namespace rikaku {

/// The scenario's settings that a model may read.
struct ModelSettings {
    TimeShare time{};
    int max_ridges = 2;
};

/// All that a loss may depend on. `Number` is the type of the carrier's figures.
template <class Real, class Number = double>
struct LossInputs {
    const PathEnds<Real>& ends;
    const PathShape<Real>& shape; ///< The open shape, if the model reads no terrain.
    const BasicCarrier<Number>& carrier;
    Polarization polarization;
    const ModelSettings& settings;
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
template <class Real>
std::vector<LossLine> clear_path_lines(const LossInputs<Real>& path) {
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

    enum class Bound : std::uint8_t {
        by_distance, ///< The screen knows only `least_loss_db`.
        of_p452,     ///< It also uses the least loss that P.452 gives a blocked path.
    };

    constexpr ModelFacts(Scan its_scan, Air its_air, Bound its_bound, double least_ghz, double greatest_ghz)
        : scan(its_scan), air(its_air), bound(its_bound), least_frequency_ghz(least_ghz),
          greatest_frequency_ghz(greatest_ghz) {}

    Scan scan;
    Air air;
    Bound bound;
    double least_frequency_ghz;
    double greatest_frequency_ghz;

    RIKAKU_HOST_DEVICE constexpr bool reads_terrain() const { return scan != Scan::none; }
    RIKAKU_HOST_DEVICE constexpr bool shares_scans() const { return scan == Scan::reversible; }
    RIKAKU_HOST_DEVICE constexpr bool scan_depends_on_frequency() const { return scan == Scan::in_order; }
    /// Whether p452/blocked_path.hpp bounds its loss.
    constexpr bool has_terrain_bound() const { return bound == Bound::of_p452; }
    RIKAKU_HOST_DEVICE constexpr bool depends_on_time() const { return air == Air::of_climate; }
    RIKAKU_HOST_DEVICE bool is_valid_at(const Carrier& carrier) const {
        return carrier.frequency_ghz >= least_frequency_ghz && carrier.frequency_ghz <= greatest_frequency_ghz;
    }
};

/// A model is a struct of static members. `scan` and `loss` are device code, and templates on the number type.
///   name, title       Its name in a scenario, and the heading of its lines. "{}" stands for the time percentage.
///   loss_is_lanewise  Whether `loss` also compiles for the CPU's vectors, which is worth it only for a long formula.
///   least_loss_db     A bound from below on the loss of any path at least that long. Skipping rests on it.
///   lines             The loss mechanism by mechanism, with the total last.
template <class M>
concept PropagationModel = requires(const ListedProfile& profile, const LossInputs<double>& path, double number) {
    { M::name } -> std::convertible_to<const char*>;
    { M::title } -> std::convertible_to<const char*>;
    { M::facts } -> std::convertible_to<ModelFacts>;
    { M::loss_is_lanewise } -> std::convertible_to<bool>;
    { M::scan(profile, path.ends, number, path.settings) } -> std::same_as<PathShape<double>>;
    { M::loss(path) } -> std::same_as<PathLoss<double>>;
    { M::least_loss_db(path.carrier, path.settings, number, number) } -> std::same_as<double>;
    { M::lines(path, number) } -> std::same_as<std::vector<LossLine>>;
};

} // namespace rikaku
