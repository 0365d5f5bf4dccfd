#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/base/errors.hpp"

namespace rikaku {

std::unique_ptr<Engine> make_cuda_engine() {
    throw MachineError("no CUDA GPU can be used: this build has no CUDA, so build again with nvcc on the PATH");
}

} // namespace rikaku
