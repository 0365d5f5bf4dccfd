#pragma once

#include "rikaku/kernels/backends/engine.hpp"

#include <memory>
#include <string>
#include <vector>

namespace rikaku {

struct Backend {
    std::string name;
    std::unique_ptr<Engine> engine;
};

/// "cuda", "cpu" and "emulated".
const std::vector<std::string>& backend_names();

/// "auto" takes CUDA if a device answers, else the CPU. Throws MachineError if "cuda" is asked for in vain.
Backend open_backend(const std::string& name);

} // namespace rikaku
