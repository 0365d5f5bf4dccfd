#pragma once

// What a translated kernel and the runtime know of each other.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ptx {

inline constexpr std::uint32_t warp_size = 32;

/// Memory that a kernel may touch: the offsets from `first` up to `last`, counted from `bytes`.
struct Region {
    std::byte* bytes = nullptr;
    std::uint64_t first = 0;
    std::uint64_t last = 0;

    bool holds(std::uint64_t offset, std::uint64_t size) const { return offset >= first && offset + size <= last; }
};

/// Counts of executed instructions.
struct Work {
    std::uint64_t instructions = 0;
    std::uint64_t double_instructions = 0;

    void add(std::uint64_t all, std::uint64_t doubles) {
        instructions += all;
        double_instructions += doubles;
    }
};

/// Why a thread has stopped running.
struct Request {
    enum Kind : std::uint8_t {
        none,
        finished,
        block_barrier,
        warp_barrier,
        ballot,
        shuffle_up,
        shuffle_down,
        shuffle_butterfly,
        shuffle_index,
    };

    Kind kind = none;
    std::uint32_t mask = 0; ///< The lanes that take part.
    std::uint32_t value = 0;
    std::uint32_t source = 0; ///< A shuffle's lane, or its distance.
    std::uint32_t limits = 0; ///< A shuffle's segment mask above its last lane.
};

struct GridPlace {
    std::uint32_t x = 0;
    std::uint32_t y = 0;
};

struct Launch;
class RaceDetector;

/// A thread block while it runs.
struct Block {
    GridPlace index;
    GridPlace grid;
    std::uint32_t thread_count = 0;
    Region parameters;
    Region shared;
    /// The memory that needs only the quick check of its bounds. While races are sought, these two are empty.
    const Region* quick_global = nullptr;
    Region quick_shared;
    const Launch* launch = nullptr;
    RaceDetector* races = nullptr;
};

struct Thread {
    const Block* block = nullptr;
    std::uint32_t index = 0;
    int resume_at = 0;              ///< The number of the wait at which it stands; 0 at the start.
    void* kept_registers = nullptr; ///< The registers that outlast a wait.
    Region local;
    Request request;
    std::uint32_t answer = 0;
    bool source_is_in_range = false;
    Work work;

    std::uint32_t lane() const { return index % warp_size; }
};

struct Kernel {
    struct Parameter {
        std::size_t offset;
        std::size_t size;
    };

    std::string symbol;
    void (*run)(Thread&);
    bool is_from_library;
    std::uint32_t most_threads;
    std::size_t kept_bytes;
    std::size_t shared_bytes;
    std::size_t local_bytes;
    std::vector<Parameter> parameters;

    /// The demangled symbol without namespaces and parameters, such as `run_threads<Loss>`.
    std::string name() const;
};

/// Each translated kernel adds itself when the program starts. It always returns true.
bool add_kernel(Kernel kernel);
const std::vector<Kernel>& all_kernels();

} // namespace ptx
