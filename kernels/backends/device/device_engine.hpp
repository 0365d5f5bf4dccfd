#pragma once

#include "rikaku/kernels/backends/device/pipeline.hpp"
#include "rikaku/kernels/backends/device/sampler.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

namespace rikaku::device {

/// The engine of one device. Its runners share the device's terrain and working memory, so they take turns.
template <class Platform>
class DeviceEngine final : public Engine {
public:
    explicit DeviceEngine(std::shared_ptr<Platform> device)
        : device_(std::move(device)), name_(device_->facts().name) {}

    std::string hardware() const override { return name_; }
    std::optional<DeviceFacts> device() const override {
        return in_turn(*device_, [&] { return device_->facts(); });
    }
    DeviceCounts counts() const override {
        const std::scoped_lock lock(device_->mutex);
        return device_->counts();
    }
    std::size_t batch_bytes(std::optional<std::size_t> most) const override {
        return in_turn(*device_, [&] { return device_->batch_bytes(most); });
    }

    std::shared_ptr<const void> keep_terrain(const TerrainView& terrain) const override {
        const std::scoped_lock lock(device_->mutex);
        return window_on(terrain);
    }

    Runner open_pipeline(const NetworkView& network, const AnyAccumulator& accumulator,
                         std::optional<std::size_t> most_bytes) const override {
        const auto open = [&]<class Accumulator>(const Accumulator& one) -> Runner {
            const auto pipeline = std::make_shared<Pipeline<Platform, Accumulator>>(
                device_, window_on(network.physics.environment.terrain), network, one, most_bytes);
            return [device = device_, pipeline](const Anchors& anchors) {
                return in_turn(*device, [&] { return pipeline->run(anchors); });
            };
        };
        return in_turn(*device_, [&] { return std::visit(open, accumulator); });
    }

    Sampler open_sampler(const SamplingView& view, std::optional<std::size_t> most_bytes) const override {
        const auto sampler = in_turn(*device_, [&] {
            return std::make_shared<DeviceSampler<Platform>>(device_, window_on(view.physics.environment.terrain), view,
                                                             most_bytes);
        });
        return [device = device_, sampler](const std::vector<SamplingJob>& jobs, SamplingOutput output) {
            return in_turn(*device, [&] { return sampler->run(jobs, output); });
        };
    }

    std::vector<PathResult> evaluate(const Physics& physics, const std::vector<PairPath>& paths) const override {
        return in_turn(*device_, [&] { return evaluate_in_lots(physics, paths); });
    }

private:
    /// Does some work with the device to itself, and counts the time.
    template <class Work>
    static auto in_turn(Platform& device, const Work& work) {
        const std::scoped_lock lock(device.mutex);
        const Stopwatch watch;
        device.select();
        auto result = work();
        device.counts().seconds += watch.seconds();
        return result;
    }

    std::shared_ptr<TerrainWindow> window_on(const TerrainView& terrain) const {
        std::shared_ptr<TerrainWindow> window = window_.lock();
        if (!window || !window->holds(terrain)) {
            window_ = window = std::make_shared<TerrainWindow>(device_, terrain);
        }
        return window;
    }

    std::vector<PathResult> evaluate_in_lots(Physics physics, const std::vector<PairPath>& paths) const {
        Evaluator<Platform> evaluator(device_, window_on(physics.environment.terrain));
        forget_host_terrain(physics);
        const Buffer tables = device_->upload_spans([&](auto& visit) { visit_spans(physics, visit); });
        const auto bytes_for = [](std::size_t jobs) {
            Arena measure;
            [[maybe_unused]] const Round round(measure, jobs);
            return measure.used();
        };
        Arena arena(device_->workspace(bytes_for(1), bytes_for(paths.size()), device_->batch_bytes({})));
        const int lot =
            partition_point({1, int(paths.size())}, [&](int jobs) { return bytes_for(jobs + 1) <= arena.capacity(); });
        const Paths on_device = Round(arena, lot).paths;
        std::vector<AnyShape<float>> shapes;
        std::vector<PathLoss<float>> losses;
        for (int first = 0; first < std::ssize(paths); first += lot) {
            const int count = min(lot, int(paths.size()) - first);
            device_->upload(on_device.plans.part(0, count), &paths[first]);
            evaluator.scan(physics, on_device, {count});
            evaluator.find_losses(physics, physics.propagation.settings, on_device, {count});
            device_->download(on_device.shapes.part(0, count), shapes);
            device_->download(on_device.losses.part(0, count), losses);
        }
        std::vector<PathResult> results(paths.size());
        for (std::size_t i = 0; i < results.size(); ++i) {
            results[i] = {shapes[i], losses[i]};
        }
        return results;
    }

    std::shared_ptr<Platform> device_;
    std::string name_;
    mutable std::weak_ptr<TerrainWindow> window_;
};

} // namespace rikaku::device
