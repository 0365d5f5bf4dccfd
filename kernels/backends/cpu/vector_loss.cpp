#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_loss.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

/// All that a loss reads of a path.
template <class M, class Real>
struct LossCase {
    PathEnds<Real> ends;
    typename M::template Shape<Real> shape;          // NOLINT(readability-redundant-typename)
    typename M::template TunedCarrier<Real> carrier; // NOLINT(readability-redundant-typename)
};

template <class M>
LossCase<M, float> loss_case(const Physics& physics, const PairPath& path, const AnyShape<float>& shape) {
    const auto carrier = physics.carriers[path.carrier].tuned<M>(path.polarization);
    constexpr std::size_t count = sizeof carrier / sizeof(double);
    using Exact = std::array<double, count>;
    const auto exact = __builtin_bit_cast(Exact, carrier);
    std::array<float, count> figures{};
    for (std::size_t i = 0; i < count; ++i) {
        figures[i] = float(exact[i]);
    }
    return {path.ends, scanned_path(physics, path, shape).shape_for<M>(),
            __builtin_bit_cast(typename M::template TunedCarrier<float>, figures)};
}

/// Lane k gets the case at k, or the last one.
template <class M>
LossCase<M, Floats> case_lanes(const LossCase<M, float>* cases, int count) {
    constexpr std::size_t field_count = sizeof(LossCase<M, float>) / sizeof(float);
    using Fields = std::array<float, field_count>;
    using Lanes = LossCase<M, Floats>;
    alignas(Floats) std::array<std::array<float, lane_count>, field_count> fields; // NOLINT: all are set below.
    for (int lane = 0; lane < lane_count; ++lane) {
        const auto values = __builtin_bit_cast(Fields, cases[min(lane, count - 1)]);
        for (std::size_t field = 0; field < field_count; ++field) {
            fields[field][lane] = values[field];
        }
    }
    return __builtin_bit_cast(Lanes, fields);
}

/// Only ordinary pairs have a loss, so these are packed into the lanes.
template <class M>
HWY_FLATTEN HWY_NOINLINE void lose_in_lanes(const Physics& physics, const ModelSettings& settings,
                                            std::span<const PairPath> paths, const AnyShape<float>* shapes,
                                            PathLoss<float>* losses) {
    std::array<LossCase<M, float>, cpu::batch_size> cases; // NOLINT: the first `count` are set.
    std::array<int, cpu::batch_size> path_of_case{};
    int count = 0;
    for (int i = 0; i < std::ssize(paths); ++i) {
        losses[i] = {};
        if (paths[i].kind == PairKind::ordinary) {
            path_of_case[count] = i;
            cases[count++] = loss_case<M>(physics, paths[i], shapes[i]);
        }
    }
    for (int first = 0; first < count; first += lane_count) {
        const LossCase<M, Floats> lanes = case_lanes(&cases[first], count - first);
        const PathLoss<Floats> all = M::loss(
            LossInputs<M, Floats, Floats>{lanes.ends, lanes.shape, lanes.carrier, settings.time, settings.own.of<M>()});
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
                   const AnyShape<float>* shapes, PathLoss<float>* losses) {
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
                      const AnyShape<float>* shapes, PathLoss<float>* losses) {
    HWY_DYNAMIC_DISPATCH(lose_by_model)(physics, settings, paths, shapes, losses);
}

} // namespace rikaku
#endif
