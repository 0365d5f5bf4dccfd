#pragma once

// The device pipeline: screen, select, scan, loss, reduce. nvcc compiles it for the GPU, and the host
// compiler for Thrust's host system. A Platform supplies the little that differs:
//   Allocator<T>, Download, policy(), facts(), free_bytes(), default_batch_bytes, launch(count, executor),
//   launch_warps(count, executor) and guard(device, work), which does the work on a device and turns the platform's own
//   errors into MachineError.

#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/device_arrays.hpp"
#include "rikaku/kernels/backends/device/executors.hpp"
#include "rikaku/kernels/backends/device/terrain_window.hpp"

#include <thrust/copy.h>
#include <thrust/iterator/zip_iterator.h>
#include <thrust/scan.h>
#include <thrust/sort.h>

#include <span>

namespace rikaku::device {

template <class Platform>
void launch_scan(const Propagation& propagation, TerrainWindow<Platform>& window, Span<const PairPath> all_paths,
                 Span<PathShape<float>> all_shapes) {
    window.for_each_part(all_paths, [&](const TerrainView& terrain, Range part) {
        const Span<const PairPath> paths{&all_paths[part.first], static_cast<std::uint32_t>(part.size())};
        const Span<PathShape<float>> shapes{&all_shapes[part.first], paths.size};
        if (propagation.model != Model::ridge) {
            Platform::launch_warps(part.size(), ScanP452{terrain, !propagation.time.is_median(), paths, shapes});
        } else {
            Platform::launch(part.size(), ScanRidges{terrain, propagation.max_ridges, paths, shapes});
        }
    });
}

template <class Platform>
TerrainWindow<Platform> window_on(const Physics& physics, const DeviceOptions& device) {
    return {physics.environment.terrain, device.terrain_bytes.value_or(Platform::free_bytes() / device.sharers / 2),
            device.terrain_on_demand};
}

template <class Platform>
class Pipeline {
public:
    Pipeline(const NetworkView& network, EngineOptions options, const DeviceOptions& device)
        : network_(network), options_(std::move(options)), terrain_(window_on<Platform>(network.physics, device)) {
        network_.set_anchors({});
        // Only the scan reads cells, and it has the window's.
        network_.physics.environment.terrain = {network.physics.environment.terrain.frame};
        visit_spans(network_, uploads_);
        const std::size_t free_bytes = Platform::free_bytes() / device.sharers;
        const std::size_t bytes = min(options_.batch_bytes.value_or(std::size_t{Platform::default_batch_bytes}),
                                      (free_bytes - min(free_bytes, terrain_.reserved_bytes())) / 10 * 8);
        // A quarter of the memory holds paths, at most an eighth known shapes, and the rest the batch's candidates.
        most_paths_ = static_cast<int>(clamp<std::size_t>(bytes / 4 / bytes_per_path, warp_size, most_items));
        const auto slots = min<std::size_t>(scan_cache_slots(network.screen.channel.size),
                                            std::bit_floor(bytes / 8 / bytes_per_slot + 1));
        known_.resize(slots);
        claims_.resize(slots);
        batch_bytes_ = min(bytes / 8 * 5, most_items * bytes_per_candidate);
    }

    EngineOutput run(const Anchors& anchors) {
        output_ = {};
        for_each_batch(anchors, [&](Range batch) {
            run_batch(batch);
            options_.advance(batch.size());
        });
        take_listed();
        return std::move(output_);
    }

    std::vector<std::vector<Candidate>> rank(const Anchors& anchors) {
        std::vector<std::vector<Candidate>> ranked(anchors.near.of_anchor.size);
        for_each_batch(anchors, [&](Range batch) {
            std::vector<CandidateKey> keys;
            std::vector<int> others;
            keys_.append_to(keys);
            others_.append_to(others);
            for (std::size_t i = 0; i < keys.size(); ++i) {
                ranked[batch.first + anchor_of(keys[i])].push_back(
                    Candidate::of(static_cast<std::uint32_t>(keys[i]), others[i]));
            }
        });
        return ranked;
    }

    std::vector<PathShape<float>> scan(const std::vector<PairPath>& paths) {
        std::vector<PathShape<float>> shapes;
        for (std::size_t first = 0; first < paths.size(); first += most_paths_) {
            const auto count = min<std::size_t>(most_paths_, paths.size() - first);
            paths_.upload(&paths[first], count);
            shapes_.resize(count);
            scan_paths();
            shapes_.append_to(shapes);
        }
        return shapes;
    }

private:
    template <class T>
    using Array = device::Array<Platform, T>;

    using Download = typename Platform::Download; // NOLINT(readability-redundant-typename): for nvcc 12.

    static constexpr std::size_t most_items = std::size_t{1} << 27U;
    static constexpr std::size_t bytes_per_path = sizeof(PairPath) + sizeof(PathShape<float>);
    static constexpr std::size_t bytes_per_slot = sizeof(CachedScan) + sizeof(int);
    static constexpr std::size_t bytes_per_anchor = sizeof(InterferenceSum) + 4 * sizeof(int);
    /// Screened, compacted and the sort's own copy; the rest's sum; evaluated, marked and listed.
    static constexpr std::size_t bytes_per_candidate =
        3 * (sizeof(CandidateKey) + sizeof(int)) + sizeof(double) + 2 * sizeof(PairRecord) + 1;

    bool fits(std::size_t anchors, std::size_t candidates) const {
        return anchors * bytes_per_anchor + candidates * bytes_per_candidate <= batch_bytes_;
    }

    /// Calls `work` once each batch is screened and sorted.
    template <class Work>
    void for_each_batch(Anchors anchors, const Work& work) {
        Uploader<Platform> upload;
        visit_spans(anchors, upload);
        network_.set_anchors(anchors);
        const std::vector<int> counts = count_candidates();
        const int count = static_cast<int>(counts.size());
        for (int first = 0; first < count;) {
            std::vector<int> offsets{0};
            int last = first;
            while (last < count && (last == first || fits(last + 1 - first, offsets.back() + counts[last]))) {
                offsets.push_back(offsets.back() + counts[last++]);
            }
            screen({first, last}, offsets);
            work(Range{first, last});
            first = last;
        }
    }

    std::vector<int> count_candidates() {
        Array<int> counts;
        counts.resize(network_.anchor_count());
        Platform::launch(network_.anchor_count(), CountCandidates{network_, counts.span()});
        std::vector<int> on_host;
        counts.append_to(on_host);
        return on_host;
    }

    void run_batch(Range anchors) {
        rest_mw_.resize(keys_.span().size);
        first_candidate_.resize(anchors.size());
        sums_.resize(anchors.size());
        wanted_.resize(anchors.size());
        first_pair_.resize(anchors.size());
        const Batch batch{network_,        options_.rules,          anchors.first, keys_.view(),   others_.view(),
                          rest_mw_.span(), first_candidate_.span(), sums_.span(),  wanted_.span(), first_pair_.span()};
        Platform::launch(anchors.size(), Select{batch});
        for (int pairs = lay_out_round(); pairs > 0; pairs = lay_out_round()) {
            run_round(batch, pairs);
        }
        sums_.append_to(output_.sums);
    }

    void screen(Range anchors, const std::vector<int>& offsets) {
        offsets_.upload(offsets.data(), offsets.size());
        screened_keys_.resize(offsets.back());
        screened_others_.resize(offsets.back());
        keys_.resize(offsets.back());
        others_.resize(offsets.back());
        std::vector<int> miscounts{0};
        miscounts_.upload(miscounts.data(), 1);
        Platform::launch_warps(anchors.size(), Screen{network_, anchors.first, offsets_.view(), screened_keys_.span(),
                                                      screened_others_.span(), miscounts_.span()});
        miscounts_.append_to(miscounts);
        if (miscounts.back() != 0) {
            throw MachineError("the device counted its candidates wrongly; run rikaku selftest, and report this");
        }
        const auto from =
            thrust::make_zip_iterator(thrust::make_tuple(screened_keys_.begin(), screened_others_.begin()));
        const auto to = thrust::make_zip_iterator(thrust::make_tuple(keys_.begin(), others_.begin()));
        const auto kept =
            thrust::copy_if(Platform::policy(), from, from + offsets.back(), screened_keys_.begin(), to, InScope{}) -
            to;
        keys_.shrink(kept);
        others_.shrink(kept);
        if (kept > 0) {
            thrust::stable_sort_by_key(Platform::policy(), keys_.begin(), keys_.end(), others_.begin());
        }
    }

    void scan_paths() {
        Recollection memory{Recollection::Step::recall, known_.span(), claims_.span(), paths_.span(), shapes_.span()};
        Platform::launch(static_cast<int>(memory.paths.size), memory);
        launch_scan(network_.physics.propagation, terrain_, paths_.view(), shapes_.span());
        memory.step = Recollection::Step::keep;
        Platform::launch(static_cast<int>(memory.paths.size), memory);
    }

    /// Waits for the listed pairs of the round before, which have been on their way while this round's kernels ran.
    void take_listed() {
        const std::span<const std::byte> bytes = download_.finish();
        const std::size_t count = bytes.size() / sizeof(PairRecord);
        output_.pairs.resize(output_.pairs.size() + count);
        std::ranges::copy(bytes, std::as_writable_bytes(std::span(output_.pairs).last(count)).begin());
    }

    /// Gives the number of pairs in the next round.
    int lay_out_round() {
        thrust::exclusive_scan(Platform::policy(), wanted_.begin(), wanted_.end(), first_pair_.begin());
        return int(*(first_pair_.end() - 1)) + int(*(wanted_.end() - 1));
    }

    void run_round(const Batch& batch, int pairs) {
        pairs_.resize(pairs);
        marks_.resize(pairs);
        for (int first = 0; first < pairs; first += most_paths_) {
            const int count = min(most_paths_, pairs - first);
            paths_.resize(count);
            shapes_.resize(count);
            Platform::launch(count, Plan{batch, first, paths_.span()});
            scan_paths();
            Platform::launch(count, Loss{batch, first, paths_.view(), shapes_.view(), pairs_.span()});
        }
        Platform::launch(static_cast<int>(batch.sums.size), Reduce{batch, pairs_.view(), marks_.span()});
        take_listed();
        listed_.resize(pairs);
        listed_.shrink(thrust::copy_if(Platform::policy(), pairs_.begin(), pairs_.end(), marks_.begin(),
                                       listed_.begin(), IsSet{}) -
                       listed_.begin());
        download_.begin(std::as_bytes(std::span(listed_.view().data, listed_.view().size)));
    }

    NetworkView network_;
    EngineOptions options_;
    TerrainWindow<Platform> terrain_;
    Uploader<Platform> uploads_;
    int most_paths_ = 0;
    std::size_t batch_bytes_ = 0;
    EngineOutput output_;

    Array<int> offsets_;
    Array<int> miscounts_;
    Array<CandidateKey> screened_keys_;
    Array<int> screened_others_;
    Array<CandidateKey> keys_;
    Array<int> others_;
    Array<double> rest_mw_;
    Array<int> first_candidate_;
    Array<InterferenceSum> sums_;
    Array<int> wanted_;
    Array<int> first_pair_;
    Array<PairPath> paths_;
    Array<PathShape<float>> shapes_;
    Array<PairRecord> pairs_;
    Array<std::uint8_t> marks_;
    Array<PairRecord> listed_;
    Array<CachedScan> known_;
    Array<int> claims_;
    Download download_;
};

template <class Platform>
class DeviceEngine final : public Engine {
public:
    explicit DeviceEngine(const DeviceOptions& device) : device_(device) {}

    std::string hardware() const override { return Platform::guard(device_.index, Platform::facts).name; }
    std::optional<DeviceFacts> device() const override { return Platform::guard(device_.index, Platform::facts); }

    AnchorRunner open(const NetworkView& network, const EngineOptions& options) const override {
        return [pipeline = pipeline_for(network, options), device = device_.index](const Anchors& anchors) {
            return Platform::guard(device, [&] { return pipeline->run(anchors); });
        };
    }

    Stages open_stages(const NetworkView& network, const EngineOptions& options) const override {
        const auto pipeline = pipeline_for(network, options);
        return {[pipeline, device = device_.index](const Anchors& anchors) {
                    return Platform::guard(device, [&] { return pipeline->rank(anchors); });
                },
                [pipeline, device = device_.index](const std::vector<PairPath>& paths) {
                    return Platform::guard(device, [&] { return pipeline->scan(paths); });
                }};
    }

    std::vector<PathShape<float>> scan(const Physics& physics, const std::vector<PairPath>& paths) const override {
        return Platform::guard(device_.index, [&] {
            TerrainWindow<Platform> terrain = window_on<Platform>(physics, device_);
            Array<Platform, PairPath> uploaded;
            uploaded.upload(paths.data(), paths.size());
            Array<Platform, PathShape<float>> shapes;
            shapes.resize(paths.size());
            launch_scan(physics.propagation, terrain, uploaded.view(), shapes.span());
            std::vector<PathShape<float>> on_host;
            shapes.append_to(on_host);
            return on_host;
        });
    }

private:
    std::shared_ptr<Pipeline<Platform>> pipeline_for(const NetworkView& network, const EngineOptions& options) const {
        return Platform::guard(device_.index,
                               [&] { return std::make_shared<Pipeline<Platform>>(network, options, device_); });
    }

    DeviceOptions device_;
};

} // namespace rikaku::device
