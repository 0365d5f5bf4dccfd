#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/base/errors.hpp"

namespace rikaku {
namespace {

[[noreturn]] void refuse_cuda() {
    throw MachineError("no CUDA GPU can be used: this build has no CUDA, so build again with nvcc on the PATH");
}

} // namespace

int cuda_device_count() { refuse_cuda(); }

std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& /*options*/) { refuse_cuda(); }

} // namespace rikaku
