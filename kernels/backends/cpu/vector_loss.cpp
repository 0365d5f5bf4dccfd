#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_loss.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// All that a loss reads of a path. The carrier's vertical admittance is that of the path's polarisation.
template <class Real>
struct LossCase {
    PathEnds<Real> ends;
    PathShape<Real> shape;
    BasicCarrier<Real> carrier;
};

inline LossCase<float> loss_case(const Physics& physics, const PairPath& path, const PathShape<float>& shape) {
    const Carrier& carrier = physics.carriers[path.carrier];
    const Admittance<double>& ground = carrier.admittance(path.polarization);
    const std::array<double, 4>& gas = carrier.surface_gas_db_km;
    return {path.ends,
            scanned_path(physics, path, shape).shape,
            {.frequency_ghz = float(carrier.frequency_ghz),
             .log_frequency = float(carrier.log_frequency),
             .cbrt_frequency = float(carrier.cbrt_frequency),
             .wavelength_m = float(carrier.wavelength_m),
             .free_space_at_1km_db = float(carrier.free_space_at_1km_db),
             .clear_gas_db_km = float(carrier.clear_gas_db_km),
             .scatter_gas_db_km = float(carrier.scatter_gas_db_km),
             .surface_gas_db_km = {float(gas[0]), float(gas[1]), float(gas[2]), float(gas[3])},
             .vertical = {float(ground.land), float(ground.sea)}}};
}

/// Lane k gets the case at k, or the last one.
inline LossCase<Floats> case_lanes(const LossCase<float>* cases, int count) {
    constexpr std::size_t field_count = sizeof(LossCase<float>) / sizeof(float);
    alignas(Floats) std::array<std::array<float, lane_count>, field_count> fields; // NOLINT: all are set below.
    for (int lane = 0; lane < lane_count; ++lane) {
        const auto values = __builtin_bit_cast(std::array<float, field_count>, cases[min(lane, count - 1)]);
        for (std::size_t field = 0; field < field_count; ++field) {
            fields[field][lane] = values[field];
        }
    }
    return __builtin_bit_cast(LossCase<Floats>, fields);
}

/// Only ordinary pairs have a loss, so these are packed into the lanes.
template <class M>
HWY_FLATTEN HWY_NOINLINE void lose_in_lanes(const Physics& physics, const ModelSettings& settings,
                                            std::span<const PairPath> paths, const PathShape<float>* shapes,
                                            PathLoss<float>* losses) {
    std::array<LossCase<float>, cpu::batch_size> cases; // NOLINT: the first `count` are set.
    std::array<int, cpu::batch_size> path_of_case{};
    int count = 0;
    for (int i = 0; i < std::ssize(paths); ++i) {
        losses[i] = {};
        if (paths[i].kind == PairKind::ordinary) {
            path_of_case[count] = i;
            cases[count++] = loss_case(physics, paths[i], shapes[i]);
        }
    }
    for (int first = 0; first < count; first += lane_count) {
        const LossCase<Floats> lanes = case_lanes(&cases[first], count - first);
        const PathLoss<Floats> all = M::loss(
            LossInputs<Floats, Floats>{lanes.ends, lanes.shape, lanes.carrier, Polarization::vertical, settings});
        std::array<float, lane_count> surface_db{};
        std::array<float, lane_count> scatter_db{};
        store(all.surface_db, surface_db.data());
        store(all.scatter_db, scatter_db.data());
        for (int lane = 0; lane < min(lane_count, count - first); ++lane) {
            losses[path_of_case[first + lane]] = {surface_db[lane], scatter_db[lane]};
        }
    }
}

void lose_by_model(const Physics& physics, const ModelSettings& settings, std::span<const PairPath> paths,
                   const PathShape<float>* shapes, PathLoss<float>* losses) {
    with_model(physics.propagation.model, [&]<class M>(M) {
        if constexpr (M::loss_is_lanewise) {
            lose_in_lanes<M>(physics, settings, paths, shapes, losses);
        } else {
            for (std::size_t i = 0; i < paths.size(); ++i) {
                losses[i] = loss_of<M>(physics, settings, paths[i], shapes[i]);
            }
        }
    });
}

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(lose_by_model);

void cpu::find_losses(const Physics& physics, const ModelSettings& settings, std::span<const PairPath> paths,
                      const PathShape<float>* shapes, PathLoss<float>* losses) {
    HWY_DYNAMIC_DISPATCH(lose_by_model)(physics, settings, paths, shapes, losses);
}

} // namespace rikaku
#endif
