#pragma once

#include "rikaku/findings/finding.hpp"
#include "rikaku/host/runtime/ranks.hpp"
#include "rikaku/kernels/backends/backends.hpp"

#include <memory>
#include <string>
#include <vector>

namespace rikaku {

struct Backend {
    std::string name;
    std::unique_ptr<Engine> engine;
    std::vector<std::unique_ptr<Engine>> more_engines; ///< One for each further device.
    std::vector<Finding> warnings;                     ///< Why a GPU of this machine is not used.

    bool has_devices() const { return name != "cpu"; }
    std::vector<const Engine*> engines() const;
};

/// Which of a node's devices a process takes.
struct DeviceChoice {
    int most = 1; ///< 0 takes its whole share, or one emulated device.
    Ranks::Place on_node;
    DeviceOptions options; ///< For each, but for the index.

    /// The ranks of a node take its devices in turn, and share them only if there are too few.
    std::vector<int> among(int devices) const;
    /// How many of the node's ranks take one of its devices.
    int ranks_on(int device, int devices) const;
};

/// "cuda", "cpu" and "emulated".
const std::vector<std::string>& backend_names();

/// "auto" takes CUDA if a GPU can be used, else the CPU. "cuda" throws MachineError if no GPU can be used.
Backend open_backend(const std::string& name, const DeviceChoice& choice = {});

} // namespace rikaku
