#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rikaku/kernels/backends/cpu/vector_loss.cpp"
#include <hwy/foreach_target.h>
#include "rikaku/kernels/backends/cpu/lanes-inl.hpp"
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rikaku::HWY_NAMESPACE {

// The formulas call these some sixty times, which is too often to inline them.
inline Floats exp(const Floats& a) { return hn::CallExp(FloatTag(), min(a, Floats(88)).v); }
inline Floats log(const Floats& a) { return hn::CallLog(FloatTag(), max(a, Floats(1e-37F)).v); }
inline Floats atan(const Floats& a) { return hn::CallAtan(FloatTag(), a.v); }
inline Floats asin(const Floats& a) { return hn::CallAsin(FloatTag(), a.v); }
inline Floats pow(const Floats& a, const Floats& b) { return exp(b * log(a)); }
inline Floats exp10(const Floats& a) { return exp(a * std::numbers::ln10); }
inline Floats log10(const Floats& a) { return log(a) * std::numbers::log10e; }

/// Lane k gets the case at k, or the last one.
inline cpu::LossCase<Floats> case_lanes(const cpu::LossCase<float>* cases, int count) {
    constexpr std::size_t field_count = sizeof(cpu::LossCase<float>) / sizeof(float);
    alignas(Floats) std::array<std::array<float, lane_count>, field_count> fields; // NOLINT: all are set below.
    for (int lane = 0; lane < lane_count; ++lane) {
        const auto values = __builtin_bit_cast(std::array<float, field_count>, cases[min(lane, count - 1)]);
        for (std::size_t field = 0; field < field_count; ++field) {
            fields[field][lane] = values[field];
        }
    }
    return __builtin_bit_cast(cpu::LossCase<Floats>, fields);
}

HWY_FLATTEN void lose_in_lanes(const p452::TimeShare& time, const cpu::LossCase<float>* cases, int count,
                               PathLoss<float>* losses) {
    for (int first = 0; first < count; first += lane_count) {
        const cpu::LossCase<Floats> lanes = case_lanes(cases + first, count - first);
        const p452::Losses<Floats> all =
            p452::losses(lanes.ends, lanes.shape, lanes.carrier, Polarization::vertical, time);
        std::array<float, lane_count> surface_db{};
        std::array<float, lane_count> scatter_db{};
        store(all.surface_db, surface_db.data());
        store(all.path_troposcatter_db, scatter_db.data());
        for (int lane = 0; lane < min(lane_count, count - first); ++lane) {
            losses[first + lane] = {surface_db[lane], scatter_db[lane]};
        }
    }
}

} // namespace rikaku::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rikaku {

HWY_EXPORT(lose_in_lanes);

cpu::LossCase<float> cpu::loss_case(const ScannedPath<float>& path, const Carrier& carrier, Polarization polarization) {
    const Admittance<double>& ground = carrier.admittance(polarization);
    const std::array<double, 4>& gas = carrier.surface_gas_db_km;
    return {path.ends,
            path.shape,
            {.frequency_ghz = float(carrier.frequency_ghz),
             .log_frequency = float(carrier.log_frequency),
             .cbrt_frequency = float(carrier.cbrt_frequency),
             .scatter_gas_db_km = float(carrier.scatter_gas_db_km),
             .surface_gas_db_km = {float(gas[0]), float(gas[1]), float(gas[2]), float(gas[3])},
             .vertical = {float(ground.land), float(ground.sea)}}};
}

void cpu::p452_losses(const p452::TimeShare& time, const LossCase<float>* cases, int count, PathLoss<float>* losses) {
    HWY_DYNAMIC_DISPATCH(lose_in_lanes)(time, cases, count, losses);
}

} // namespace rikaku
#endif
