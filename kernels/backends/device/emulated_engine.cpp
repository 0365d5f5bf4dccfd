#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/device_engine.hpp"
#include "rikaku/kernels/backends/device/emulated_memory.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <array>

namespace rikaku {
namespace {

/// A warp whose lanes take turns.
struct EmulatedWarp : Solo {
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
    std::uint32_t ballot(const PerLane& per_lane) const {
        std::uint32_t bits = 0;
        each([&](int lane) { bits |= (per_lane(lane) ? 1U : 0U) << lane; });
        return bits;
    }

    template <class PerLane>
    ZoneVotes vote(const PerLane& kind_at) const {
        ZoneVotes votes;
        each([&](int lane) {
            const ZoneVotes one = votes_of(kind_at(lane));
            votes = {votes.sea | (one.sea << lane), votes.inland | (one.inland << lane), votes.kinds | one.kinds};
        });
        return votes;
    }
};

/// A device whose memory is the host's, and whose kernels run on the caller's threads.
class Emulated final : public device::Device {
public:
    using Device::Device;

    void select() const override {}
    DeviceFacts facts() const override { return {"the GPU pipeline on the host"}; }

    template <class Kernel>
    void launch(const device::Extent& extent, const Kernel& kernel) {
        device::check_uploaded(kernel);
        run(extent, [&](int index) { kernel(index); });
    }

    template <class Kernel>
    void launch_warps(const device::Extent& extent, const Kernel& kernel) {
        device::check_uploaded(kernel);
        run(extent, [&](int index) { kernel(EmulatedWarp(), index); });
    }

protected:
    std::shared_ptr<void> allocate_bytes(std::size_t bytes) override {
        return {device::allocate_emulated(bytes), device::free_emulated};
    }
    void copy_to_device(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
    void copy_to_host(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
    void fill_with_zeros(void* to, std::size_t bytes) override { std::memset(to, 0, bytes); }
    std::size_t free_bytes() const override { return std::numeric_limits<std::size_t>::max() / 2; }
    std::size_t default_batch_bytes() const override { return std::size_t{256} << 20U; }

private:
    void run(const device::Extent& extent, const std::function<void(int)>& at_index) {
        counts().launches += extent.most > 0 ? 1 : 0;
        // This thread holds the device, so it must not take up another task that waits for the device.
        tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, extent.count(), at_index); });
    }
};

} // namespace

std::unique_ptr<Engine> make_emulated_engine(const DeviceOptions& options) {
    return std::make_unique<device::DeviceEngine<Emulated>>(std::make_shared<Emulated>(options));
}

} // namespace rikaku
