#pragma once

// The kernels that evaluate a round's pairs: they plan each path, scan it, and work out its loss.

#include "rikaku/kernels/backends/device/batch.hpp"
#include "rikaku/kernels/engine/scan_cache.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

namespace rikaku::device {

/// A round's paths, by job.
struct Paths {
    Span<PairPath> plans;
    Span<AnyShape<float>> shapes;
    Span<PathLoss<float>> losses;
};

struct Plan {
    Batch batch;
    Span<const Job> jobs;
    Pass pass;
    bool is_first_pass; ///< Later passes only tune the paths.
    Span<PairPath> plans;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const int anchor = batch.anchor_in(jobs[index].slot);
        const int peer = batch.peer_of(jobs[index]);
        const Tuning tuning = pass.tuning_for(batch.network, anchor, peer);
        if (is_first_pass) {
            const StationPair stations = batch.network.stations(anchor, peer);
            plans[index] = plan_path(batch.network.physics, stations.tx, stations.rx, tuning);
        } else {
            tune(plans[index], batch.network.physics, tuning);
        }
    }
};

/// The scan cache, which also lets equal paths of one round share a scan. It needs no lock, because each step is a
/// launch of its own.
struct ShareScans {
    enum class Step : std::uint8_t {
        look_up, ///< A path takes its shape from the cache, or else claims its slot there.
        pair_up, ///< A path whose slot went to an equal path leaves the scan to that one.
        store,   ///< After the scan: it takes that path's shape, and the winners of the slots store theirs.
    };

    Step step;
    Span<CachedScan> cache;
    Span<int> claims;   ///< By slot of the cache: a job.
    Span<PathKey> keys; ///< By job. It is 0 for a path that has nothing to share.
    Paths paths;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        PairPath& path = paths.plans[index];
        if (step == Step::look_up) {
            look_up(index, path);
            return;
        }
        const PathKey key = keys[index];
        if (key == PathKey{}) {
            return;
        }
        const int winner = claims[key.slot(cache.size)];
        if (step == Step::pair_up) {
            path.is_known = winner != index && keys[winner] == key;
        } else if (path.is_known) {
            paths.shapes[index] = paths.shapes[winner];
        } else if (winner == index) {
            cache[key.slot(cache.size)] = {key, paths.shapes[index]};
        }
    }

private:
    RIKAKU_HOST_DEVICE void look_up(int index, PairPath& path) const {
        keys[index] = {};
        if (!path.may_recur) {
            return;
        }
        const PathKey key = path_key(path);
        if (const CachedScan& cached = cache[key.slot(cache.size)]; cached.key == key) {
            path.is_known = true;
            paths.shapes[index] = cached.shape;
        } else {
            keys[index] = key;
            store_racing(claims[key.slot(cache.size)], index);
        }
    }
};

/// Model `M`'s scan. A warp takes each path, or one thread does if the model walks the profile in order.
template <class M>
struct Scan {
    TerrainView terrain;
    ModelSettings settings;
    Span<const PairPath> plans;
    Span<AnyShape<float>> shapes;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int index) const {
        const PairPath& path = plans[index];
        if (path.is_known) {
            return;
        }
        const AnyShape<float> shape =
            path.needs_scan() ? scan_with<M>(WarpProfile<Team>(team, terrain, path.track, path.ends.distance_km),
                                             path.scanned_ends(), path.wavelength_m, settings)
                              : AnyShape<float>{open_shape(path.ends)};
        team.once([&] { shapes[index] = shape; });
    }

    RIKAKU_HOST_DEVICE void operator()(int index) const { (*this)(SoloReader(), index); }
};

template <class M>
struct Loss {
    Physics physics;
    ModelSettings settings;
    Paths paths;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        paths.losses[index] = loss_of<M>(physics, settings, paths.plans[index], paths.shapes[index]);
    }
};

/// Puts each evaluated pair where its anchor's accumulator finds it.
struct KeepPairs {
    Batch batch;
    Span<const Job> jobs;
    int pass;
    Paths paths;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const Job job = jobs[index];
        batch.pairs[(batch.starts[job.slot] + job.rank) * batch.passes + pass] =
            evaluated_pair(batch.network.physics, batch.network.stations(batch.anchor_in(job.slot), batch.peer_of(job)),
                           paths.plans[index], paths.shapes[index], paths.losses[index]);
    }
};

} // namespace rikaku::device
