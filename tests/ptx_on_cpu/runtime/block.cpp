#include "block.hpp"

#include "access.hpp"
#include "races.hpp"
#include "settings.hpp"

#include <algorithm>

namespace ptx {
namespace {

std::size_t words_for(std::size_t bytes) { return (bytes + sizeof(std::max_align_t) - 1) / sizeof(std::max_align_t); }

std::byte* bytes_of(std::max_align_t* words) { return reinterpret_cast<std::byte*>(words); }

const Region* no_global_memory() {
    static const std::vector<Region> empty(slot_count);
    return empty.data();
}

bool has_lane(std::uint32_t mask, std::size_t lane) { return (mask >> lane & 1U) != 0; }

/// The lane whose value a shuffle fetches, by the rules of `shfl.sync`. It is the thread's own if that is out of range.
std::uint32_t source_lane(Thread& thread) {
    const Request& request = thread.request;
    const int lane = int(thread.lane());
    const int operand = int(request.source % warp_size);
    const int segment_mask = int((request.limits >> 8U) % warp_size);
    const int limit = (lane & segment_mask) | (int(request.limits % warp_size) & ~segment_mask);
    int source = (lane & segment_mask) | (operand & ~segment_mask);
    if (request.kind == Request::shuffle_up) {
        source = lane - operand;
    } else if (request.kind == Request::shuffle_down) {
        source = lane + operand;
    } else if (request.kind == Request::shuffle_butterfly) {
        source = lane ^ operand;
    }
    thread.source_is_in_range = request.kind == Request::shuffle_up ? source >= limit : source <= limit;
    return std::uint32_t(thread.source_is_in_range ? source : lane);
}

/// The lanes that wait with the same request as `asker`, or 0 if a lane of its mask is somewhere else. Lanes that have
/// finished are not waited for.
std::uint32_t gathered_lanes(std::span<const Thread> warp, const Request& asker) {
    std::uint32_t lanes = 0;
    for (std::size_t lane = 0; lane < warp.size(); ++lane) {
        const Request& other = warp[lane].request;
        if (has_lane(asker.mask, lane) && other.kind != Request::finished) {
            if (other.kind != asker.kind || other.mask != asker.mask) {
                return 0;
            }
            lanes |= 1U << lane;
        }
    }
    return lanes;
}

void answer_lanes(std::span<Thread> warp, std::uint32_t mask, Request::Kind kind) {
    std::uint32_t votes = 0;
    for (std::size_t lane = 0; kind == Request::ballot && lane < warp.size(); ++lane) {
        votes |= (warp[lane].request.value << lane) & mask & (1U << lane);
    }
    for (std::size_t lane = 0; lane < warp.size(); ++lane) {
        if (!has_lane(mask, lane)) {
            continue;
        }
        Thread& thread = warp[lane];
        thread.answer = votes;
        if (kind >= Request::shuffle_up) {
            const std::uint32_t source = source_lane(thread);
            thread.answer = has_lane(mask, source) ? warp[source].request.value : std::uint32_t(rubbish);
        }
        thread.request.kind = Request::none;
    }
}

} // namespace

BlockRunner::BlockRunner(const Launch& launch, RaceDetector* races)
    : is_reversed_(settings().reverses_order), threads_(launch.threads_per_block),
      kept_words_(words_for(launch.kernel->kept_bytes)), local_words_(words_for(launch.kernel->local_bytes)),
      kept_registers_(kept_words_ * threads_.size()), local_memory_(local_words_ * threads_.size()),
      shared_memory_(words_for(launch.kernel->shared_bytes)) {
    const Region shared{bytes_of(shared_memory_.data()), 0, launch.kernel->shared_bytes};
    block_ = {.grid = launch.grid,
              .thread_count = launch.threads_per_block,
              .parameters = launch.parameters,
              .shared = shared,
              .quick_global = races == nullptr ? launch.global : no_global_memory(),
              .quick_shared = races == nullptr ? shared : Region{},
              .launch = &launch,
              .races = races};
}

void BlockRunner::run(GridPlace index) {
    block_.index = index;
    start_threads();
    const std::size_t warps = (threads_.size() + warp_size - 1) / warp_size;
    do {
        for (std::size_t turn = 0; turn < warps; ++turn) {
            const std::size_t first = (is_reversed_ ? warps - 1 - turn : turn) * warp_size;
            run_warp(std::span(threads_).subspan(first, std::min<std::size_t>(warp_size, threads_.size() - first)));
        }
    } while (release_barrier());
    for (const Thread& thread : threads_) {
        work_.add(thread.work.instructions, thread.work.double_instructions);
    }
}

void BlockRunner::start_threads() {
    std::ranges::fill(shared_memory_, std::max_align_t{});
    std::ranges::fill(local_memory_, std::max_align_t{});
    for (std::uint32_t index = 0; index < threads_.size(); ++index) {
        threads_[index] = {
            .block = &block_,
            .index = index,
            .kept_registers = &kept_registers_[index * kept_words_],
            .local = {bytes_of(local_memory_.data() + index * local_words_), 0, block_.launch->kernel->local_bytes}};
    }
    if (block_.races != nullptr) {
        block_.races->begin_block(block_);
    }
}

void BlockRunner::run_warp(std::span<Thread> warp) {
    const auto run_thread = block_.launch->kernel->run;
    do {
        for (std::size_t turn = 0; turn < warp.size(); ++turn) {
            if (Thread& thread = warp[is_reversed_ ? warp.size() - 1 - turn : turn];
                thread.request.kind == Request::none) {
                run_thread(thread);
            }
        }
    } while (answer_warp(warp));
}

bool BlockRunner::answer_warp(std::span<Thread> warp) const {
    const Thread* stuck = nullptr;
    for (const Thread& thread : warp) {
        const Request& request = thread.request;
        if (request.kind < Request::warp_barrier) {
            continue;
        }
        if (!has_lane(request.mask, thread.lane())) {
            throw KernelFault(KernelFault::Kind::other, thread, "is not in the mask of its own warp operation");
        }
        if (const std::uint32_t lanes = gathered_lanes(warp, request); lanes != 0) {
            // Of the warp operations, only the barrier puts the lanes' memory accesses in order.
            if (block_.races != nullptr && request.kind == Request::warp_barrier) {
                block_.races->pass_warp_barrier(warp.front().index, lanes);
            }
            answer_lanes(warp, lanes, request.kind);
            return true;
        }
        stuck = &thread;
    }
    if (stuck != nullptr) {
        throw KernelFault(KernelFault::Kind::other, *stuck, "waits at a warp operation that other lanes never reach");
    }
    return false;
}

bool BlockRunner::release_barrier() {
    const auto waits = [](const Thread& thread) { return thread.request.kind == Request::block_barrier; };
    const bool any_votes =
        std::ranges::any_of(threads_, [&](const Thread& thread) { return waits(thread) && thread.request.value != 0; });
    bool any_waits = false;
    for (Thread& thread : threads_) {
        if (waits(thread)) {
            any_waits = true;
            thread.answer = any_votes ? 1 : 0;
            thread.request.kind = Request::none;
        }
    }
    if (block_.races != nullptr) {
        block_.races->pass_block_barrier();
    }
    return any_waits;
}

} // namespace ptx
