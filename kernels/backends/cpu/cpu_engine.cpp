#include "rikaku/kernels/backends/backends.hpp"

#include "rikaku/kernels/backends/cpu/pipeline.hpp"
#include "rikaku/kernels/backends/cpu/sampler.hpp"

#include <hwy/targets.h>

#include <mutex>

namespace rikaku {
namespace {

/// RIKAKU_SIMD keeps a process from the wider instruction sets, for comparing them or for equal bits on unequal nodes.
void limit_instruction_sets() {
    const char* const text = std::getenv("RIKAKU_SIMD"); // NOLINT(concurrency-mt-unsafe): nothing here sets any.
    const std::string widest = text == nullptr ? "" : text;
    if (widest == "avx2" || widest == "sse4") {
        hwy::DisableTargets((widest == "avx2" ? HWY_AVX2 : HWY_SSE4) - 1);
    } else if (!widest.empty()) {
        throw InputError("RIKAKU_SIMD is \"" + widest + "\"; it must be avx2 or sse4, or not be set");
    }
}

class CpuEngine final : public Engine {
public:
    std::string hardware() const override {
        const std::string name = cpu::instruction_set();
        return name.starts_with("AVX3") ? "AVX-512" : name;
    }

    Runner open_pipeline(const NetworkView& network, const AnyAccumulator& accumulator,
                         std::optional<std::size_t> /*batch_bytes*/) const override {
        const auto open = [&]<class Accumulator>(const Accumulator& one) -> Runner {
            return std::bind_front(&cpu::Pipeline<Accumulator>::run,
                                   std::make_shared<cpu::Pipeline<Accumulator>>(network, one, cache_for(network)));
        };
        return std::visit(open, accumulator);
    }

    Sampler open_sampler(const SamplingView& view, std::optional<std::size_t> /*batch_bytes*/) const override {
        return std::bind_front(cpu::run_sampling_jobs, view);
    }

    std::vector<PathResult> evaluate(const Physics& physics, const std::vector<PairPath>& paths) const override {
        std::vector<PathResult> results(paths.size());
        tbb::enumerable_thread_specific<cpu::ScanBuffers> buffers;
        tbb::parallel_for(std::size_t{0}, paths.size(), std::size_t{cpu::batch_size}, [&](std::size_t first) {
            const auto together =
                std::span(paths).subspan(first, min<std::size_t>(cpu::batch_size, paths.size() - first));
            std::array<AnyShape<float>, cpu::batch_size> shapes{};
            std::array<PathLoss<float>, cpu::batch_size> losses{};
            std::ranges::transform(together, shapes.begin(),
                                   [&](const PairPath& path) { return cpu::scan(physics, path, buffers.local()); });
            cpu::find_losses(physics, physics.propagation.settings, together, shapes.data(), losses.data());
            for (std::size_t i = 0; i < together.size(); ++i) {
                results[first + i] = {shapes[i], losses[i]};
            }
        });
        return results;
    }

private:
    /// Runners that are open together share one cache. It ends with the last of them, and so before its terrain does.
    std::shared_ptr<const cpu::SharedScanCache> cache_for(const NetworkView& network) const {
        const std::scoped_lock lock(mutex_);
        std::shared_ptr<const cpu::SharedScanCache> cache = cache_.lock();
        if (!cache || !cache->serves(network.physics)) {
            cache_ = cache =
                std::make_shared<cpu::SharedScanCache>(network.physics, scan_cache_slots(network.screen.channel.size));
        }
        return cache;
    }

    mutable std::mutex mutex_;
    mutable std::weak_ptr<const cpu::SharedScanCache> cache_;
};

} // namespace

std::unique_ptr<Engine> make_cpu_engine() {
    static std::once_flag once;
    std::call_once(once, limit_instruction_sets);
    return std::make_unique<CpuEngine>();
}

} // namespace rikaku
