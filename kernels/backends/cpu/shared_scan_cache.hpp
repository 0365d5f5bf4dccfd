#pragma once

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/base/huge_pages.hpp"
#include "rikaku/kernels/engine/scan_cache.hpp"

#include <atomic>
#include <span>

namespace rikaku::cpu {

/// The shapes that were scanned lately over one terrain, for all threads.
class SharedScanCache {
public:
    SharedScanCache(const Physics& physics, std::uint32_t slots)
        : ground_(physics.environment.terrain.ground.cells.data),
          is_median_(physics.propagation.settings.time.is_median()), count_(slots), slots_(huge_array<Slot>(slots)) {}

    bool serves(const Physics& physics) const {
        return ground_ == physics.environment.terrain.ground.cells.data &&
               is_median_ == physics.propagation.settings.time.is_median();
    }

    /// Finds or scans up to `batch_size` paths.
    void scan(const Physics& physics, std::span<const PairPath> paths, ScanBuffers& buffers,
              AnyShape<float>* shapes) const {
        std::array<PathKey, batch_size> keys;
        for (std::size_t i = 0; i < paths.size(); ++i) {
            if (paths[i].may_recur) {
                keys[i] = path_key(paths[i]);
                __builtin_prefetch(&slot_of(keys[i]), 1);
                __builtin_prefetch(&slot_of(keys[i]).is_held, 1);
            }
        }
        for (std::size_t i = 0; i < paths.size(); ++i) {
            bool is_known = false;
            if (paths[i].may_recur) {
                with_slot(keys[i], [&](const CachedScan& known) {
                    is_known = known.key == keys[i];
                    shapes[i] = known.shape;
                });
            }
            shapes[i] = is_known ? shapes[i] : cpu::scan(physics, paths[i], buffers);
            if (paths[i].may_recur && !is_known) {
                with_slot(keys[i], [&](CachedScan& known) { known = {keys[i], shapes[i]}; });
            }
        }
    }

private:
    struct alignas(128) Slot {
        CachedScan known;
        bool is_held;
    };

    Slot& slot_of(const PathKey& key) const { return slots_.get()[key.slot(count_)]; }

    /// It does nothing if another thread has the slot, which costs at most a scan.
    template <class Use>
    void with_slot(const PathKey& key, const Use& use) const {
        Slot& slot = slot_of(key);
        if (const std::atomic_ref held(slot.is_held); !held.exchange(true, std::memory_order_acquire)) {
            use(slot.known);
            held.store(false, std::memory_order_release);
        }
    }

    const int* ground_;
    bool is_median_;
    std::uint32_t count_;
    std::shared_ptr<Slot> slots_;
};

} // namespace rikaku::cpu
