#pragma once

#include "rikaku/kernels/backends/engine.hpp"

#include <memory>

namespace rikaku {

std::unique_ptr<Engine> make_cpu_engine();
std::unique_ptr<Engine> make_emulated_engine();

/// Throws MachineError, with the reason, if no device answers or the build has no CUDA.
std::unique_ptr<Engine> make_cuda_engine();

} // namespace rikaku
