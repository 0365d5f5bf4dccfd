#include "races.hpp"

#include "launch.hpp"

#include <fmt/format.h>

namespace ptx {

void RaceDetector::begin_block(const Block& block) {
    block_start_ = block_barrier_ = ++time_;
    warp_barriers_.resize(block.thread_count);
    shared_.clear();
}

void RaceDetector::pass_block_barrier() { block_barrier_ = ++time_; }

void RaceDetector::pass_warp_barrier(std::uint32_t first_thread, std::uint32_t lanes) {
    ++time_;
    for (std::uint32_t lane = 0; lane < warp_size; ++lane) {
        for (std::uint32_t other = 0; (lanes >> lane & 1U) != 0 && other < warp_size; ++other) {
            if ((lanes >> other & 1U) != 0) {
                warp_barriers_[first_thread + lane][other] = time_;
            }
        }
    }
}

bool RaceDetector::is_before(const Touch& earlier, const Touch& now) const {
    if (earlier.time < block_start_) {
        return earlier.time == 0;
    }
    const bool in_one_warp = earlier.thread / warp_size == now.thread / warp_size;
    return earlier.thread == now.thread || earlier.time < block_barrier_ ||
           (in_one_warp && earlier.time < warp_barriers_[now.thread][earlier.thread % warp_size]);
}

void RaceDetector::check(const Thread& thread, const Touch& earlier, const Touch& now, const char* verb,
                         const char* verb_before) const {
    if (!is_before(earlier, now) && !(earlier.is_atomic && now.is_atomic)) {
        throw KernelFault(KernelFault::Kind::other, thread,
                          fmt::format("is in a race: it {} what thread {} of {} block {}, with no barrier between",
                                      verb, earlier.thread, earlier.time < block_start_ ? "another" : "its",
                                      verb_before));
    }
}

void RaceDetector::note(const Thread& thread, const std::byte* place, Access access, bool is_shared) {
    // An access is aligned to its size, so it lies within one page.
    const auto address = reinterpret_cast<std::uintptr_t>(place);
    auto& page = (is_shared ? shared_ : global_)[address / page_bytes];
    const Touch now{time_, std::uint16_t(thread.index), access.order == Order::atomic};
    for (std::size_t byte = 0; byte < access.size; ++byte) {
        History& history = page[address % page_bytes + byte];
        check(thread, history.write, now, access.writes ? "writes" : "reads", "wrote");
        if (access.writes) {
            check(thread, history.read, now, "writes", "read");
            history.write = now;
        } else if (is_before(history.read, now)) {
            history.read = now;
        }
    }
}

} // namespace ptx
