#pragma once

#include "rikaku/kernels/backends/device/fan_kernel.hpp"
#include "rikaku/kernels/backends/device/path_kernels.hpp"
#include "rikaku/kernels/backends/device/terrain_window.hpp"

namespace rikaku::device {

/// The working memory of one round.
struct Round {
    static constexpr std::size_t bytes_per_job =
        sizeof(Job) + sizeof(PathKey) + sizeof(PairPath) + sizeof(AnyShape<float>) + sizeof(PathLoss<float>);
    /// The host asks whether a batch is finished after so many rounds. A round without pairs costs next to nothing.
    static constexpr int rounds_per_wait = 4;

    Span<int> job_counts; ///< One for each round between two waits. A last word says if any anchor goes on.
    Span<Job> jobs;
    Span<PathKey> keys;
    Paths paths;

    Round(Arena& arena, std::size_t most_jobs)
        : job_counts(arena.take<int>(rounds_per_wait + 1)), jobs(arena.take<Job>(most_jobs)),
          keys(arena.take<PathKey>(most_jobs)),
          paths{arena.take<PairPath>(most_jobs), arena.take<AnyShape<float>>(most_jobs),
                arena.take<PathLoss<float>>(most_jobs)} {}
};

/// The scan and the loss of a device's pipeline. It is the same for every accumulator, and chooses the model's kernels.
template <class Platform>
class Evaluator {
public:
    Evaluator(std::shared_ptr<Platform> device, std::shared_ptr<TerrainWindow> terrain)
        : device_(std::move(device)), terrain_(std::move(terrain)) {
        terrain_->load();
    }

    const FloorView& floor() const { return terrain_->floor(); }

    /// Takes the memory for a scan cache, within an eighth of `batch_bytes`.
    void add_cache(std::size_t stations, std::size_t batch_bytes) {
        const auto slots = min<std::size_t>(std::size_t{4} * scan_cache_slots(stations),
                                            std::bit_floor(batch_bytes / 8 / (sizeof(CachedScan) + sizeof(int)) + 1));
        const auto lay_out = [&](Arena arena) {
            cache_ = arena.take<CachedScan>(slots);
            claims_ = arena.take<int>(slots);
            return arena.used();
        };
        cache_buffer_ = device_->allocate(lay_out({}));
        lay_out(Arena(cache_buffer_));
        device_->clear(cache_);
    }

    /// Evaluates the jobs that `Select` has queued, in every pass.
    void evaluate(const Batch& batch, const std::vector<Pass>& passes, const Round& round, const Extent& jobs) {
        const Physics& physics = batch.network.physics;
        for (int number = 0; number < std::ssize(passes); ++number) {
            const Pass& pass = passes[number];
            if (number == 0 || !pass.tunings.empty()) {
                device_->launch(jobs, Plan{batch, round.jobs.view(), pass, number == 0, round.paths.plans});
            }
            if (number == 0 || pass.needs_new_scan(physics.propagation.facts)) {
                share_scans(ShareScans::Step::look_up, round, jobs);
                share_scans(ShareScans::Step::pair_up, round, jobs);
                scan(physics, round.paths, jobs);
                share_scans(ShareScans::Step::store, round, jobs);
            }
            find_losses(physics, pass.settings, round.paths, jobs);
            device_->launch(jobs, KeepPairs{batch, round.jobs.view(), number, round.paths});
        }
    }

    void scan(const Physics& physics, const Paths& paths, const Extent& extent) {
        terrain_->for_each_part(
            *device_, paths.plans.view(), extent, [&](const TerrainView& terrain, int first, const Extent& part) {
                with_model(physics.propagation.model, [&]<class M>(M) {
                    if constexpr (M::shares_profiles) {
                        if (physics.fan.rays > 0) {
                            device_->launch_warps(part,
                                                  ScanWithFan<M>{terrain, physics.fan, physics.propagation.settings,
                                                                 paths.plans.part(first, part.most),
                                                                 paths.shapes.part(first, part.most)});
                        }
                    }
                    const Scan<M> kernel{terrain, physics.propagation.settings,
                                         paths.plans.view().part(first, part.most),
                                         paths.shapes.part(first, part.most)};
                    if constexpr (M::facts.scan == ModelFacts::Scan::in_order) {
                        device_->launch(part, kernel);
                    } else {
                        device_->launch_warps(part, kernel);
                    }
                });
            });
    }

    void find_losses(const Physics& physics, const ModelSettings& settings, const Paths& paths, const Extent& extent) {
        with_model(physics.propagation.model,
                   [&]<class M>(M) { device_->launch(extent, Loss<M>{physics, settings, paths}); });
    }

private:
    void share_scans(ShareScans::Step step, const Round& round, const Extent& jobs) {
        if (!cache_.empty()) {
            device_->launch(jobs, ShareScans{step, cache_, claims_, round.keys, round.paths});
        }
    }

    std::shared_ptr<Platform> device_;
    std::shared_ptr<TerrainWindow> terrain_;
    Buffer cache_buffer_;
    Span<CachedScan> cache_;
    Span<int> claims_;
};

/// Only the scan reads cells, and it is given the window's own.
inline void forget_host_terrain(Physics& physics) { physics.environment.terrain = {physics.environment.terrain.frame}; }

} // namespace rikaku::device
