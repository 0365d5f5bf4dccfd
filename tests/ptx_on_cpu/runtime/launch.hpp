#pragma once

#include "kernel.hpp"

#include <atomic>
#include <stdexcept>

namespace ptx {

/// A kernel did something that is an error on a GPU. The message says what, and in which thread.
class KernelFault : public std::runtime_error {
public:
    enum class Kind : std::uint8_t { address, alignment, other };

    KernelFault(Kind of_kind, const Thread& thread, const std::string& what);

    Kind kind;
};

/// One launch of a kernel, as all of its blocks see it.
struct Launch {
    const Kernel* kernel;
    GridPlace grid;
    std::uint32_t threads_per_block;
    Region parameters;
    const Region* global; ///< The device's memory, by slot.
    std::atomic<bool> has_failed = false;
};

/// Runs all blocks, on every core if the settings allow that. Throws KernelFault.
Work run_grid(Launch& launch);

} // namespace ptx
