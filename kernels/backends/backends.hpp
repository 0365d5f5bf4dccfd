#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <memory>

namespace rikaku {

struct DeviceOptions {
    int index = 0;
    /// Terrain that is larger is streamed. The default is half of what the device has free.
    std::optional<std::size_t> terrain_bytes;
    /// Stream it even if it fits, so that only what the anchors need is ever read.
    bool terrain_on_demand = false;
    /// The processes that use this device at once. Each plans with an equal share of the free memory.
    int sharers = 1;
};

/// About how much of a device's working memory each screened peer takes, with its share of the rounds' memory.
inline std::size_t device_bytes_per_candidate(const AnyAccumulator& accumulator, const Physics& physics) {
    std::size_t bytes = sizeof(float) + sizeof(int) + sizeof(Candidate) + sizeof(double);
    std::visit(
        [&]<class Accumulator>(const Accumulator& one) {
            bytes += one.passes(physics).size() * sizeof(EvaluatedPair);
            Joined<typename Accumulator::Work, typename Accumulator::Results>::for_each(
                [&]<class T>(std::type_identity<T> type) { bytes += one.room_for(type).per_candidate * sizeof(T); });
        },
        accumulator);
    return bytes * 4 / 3;
}

std::unique_ptr<Engine> make_cpu_engine();
std::unique_ptr<Engine> make_emulated_engine(const DeviceOptions& options = {});

/// The machine has no GPU at all, as opposed to one that cannot be used.
class NoGpu : public MachineError {
public:
    using MachineError::MachineError;
};

/// In CUDA's numbering: 12040 is version 12.4. A part that is absent has 0.
struct CudaVersions {
    int compiler = 0;
    int runtime = 0;
    int driver = 0;
};

CudaVersions cuda_versions();

inline std::string cuda_version_text(int version) {
    return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
}

/// Throws NoGpu, or MachineError with the reason why the machine's GPUs cannot be used.
int cuda_device_count();
/// Throws MachineError if that GPU is busy, full or too old.
std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& options = {});

} // namespace rikaku
