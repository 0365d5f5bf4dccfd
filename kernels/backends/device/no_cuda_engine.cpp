#include "rikaku/kernels/backends/backends.hpp"

#include <filesystem>

namespace rikaku {
namespace {

[[noreturn]] void refuse_cuda() {
    const char* const reason = "no CUDA GPU can be used: this build has no CUDA, so build again with nvcc on the PATH";
    if (std::error_code ignored; std::filesystem::exists("/dev/nvidiactl", ignored)) {
        throw MachineError(reason);
    }
    throw NoGpu(reason);
}

} // namespace

CudaVersions cuda_versions() { return {}; }

int cuda_device_count() { refuse_cuda(); }

std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& /*options*/) { refuse_cuda(); }

} // namespace rikaku
