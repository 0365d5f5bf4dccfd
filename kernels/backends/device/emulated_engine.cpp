#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/emulated_memory.hpp"
#include "rikaku/kernels/backends/device/pipeline.hpp"

#include <tbb/parallel_for.h>
#include <thrust/device_malloc_allocator.h>
#include <thrust/execution_policy.h>

#include <array>

namespace rikaku {
namespace {

/// A warp whose lanes take turns.
struct EmulatedWarp {
    static constexpr int size = device::warp_size;

    template <class PerLane>
    void each(const PerLane& per_lane) const {
        for (int lane = 0; lane < size; ++lane) {
            per_lane(lane);
        }
    }

    /// Merges in the order of CUB's warp reduction.
    template <class PerLane>
    auto merge(const PerLane& per_lane) const {
        std::array<decltype(per_lane(0)), size> parts;
        each([&](int lane) { parts[lane] = per_lane(lane); });
        for (int distance = 1; distance < size; distance *= 2) {
            for (int lane = 0; lane < size; lane += 2 * distance) {
                parts[lane].merge(parts[lane + distance]);
            }
        }
        return parts[0];
    }

    template <class PerLane>
    ZoneVotes vote(const PerLane& kind_at) const {
        ZoneVotes votes;
        each([&](int lane) {
            const ZoneVotes one = Solo{}.vote([&](int) { return kind_at(lane); });
            votes = {votes.sea | (one.sea << lane), votes.inland | (one.inland << lane), votes.kinds | one.kinds};
        });
        return votes;
    }
};

struct Emulated {
    template <class T>
    struct Allocator : thrust::device_malloc_allocator<T> {
        thrust::device_ptr<T> allocate(std::size_t count) {
            return thrust::device_ptr<T>(static_cast<T*>(device::allocate_emulated(count * sizeof(T))));
        }
        void deallocate(thrust::device_ptr<T> memory, std::size_t /*count*/) noexcept {
            device::free_emulated(memory.get());
        }
    };

    /// It reads as late as a device might, so a source that is changed too early spoils the result here too.
    class Download {
    public:
        void begin(std::span<const std::byte> source) { source_ = source; }
        std::span<const std::byte> finish() { return std::exchange(source_, {}); }

    private:
        std::span<const std::byte> source_;
    };

    static auto policy() { return thrust::device; }
    static DeviceFacts facts() { return {"the GPU pipeline on the host"}; }
    static std::size_t free_bytes() { return std::numeric_limits<std::size_t>::max() / 2; }
    static constexpr std::size_t default_batch_bytes = std::size_t{128} << 20U;

    template <class Executor>
    static void launch(int count, const Executor& executor) {
        device::check_uploaded(executor);
        tbb::parallel_for(0, count, executor);
    }

    template <class Executor>
    static void launch_warps(int count, const Executor& executor) {
        device::check_uploaded(executor);
        tbb::parallel_for(0, count, [&](int index) { executor(EmulatedWarp{}, index); });
    }

    template <class Work>
    static auto guard(int /*device*/, const Work& work) {
        return work();
    }
};

} // namespace

std::unique_ptr<Engine> make_emulated_engine(const DeviceOptions& options) {
    return std::make_unique<device::DeviceEngine<Emulated>>(options);
}

} // namespace rikaku
