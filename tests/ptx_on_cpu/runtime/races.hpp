#pragma once

#include "access.hpp"

#include <array>
#include <unordered_map>

namespace ptx {

/// Finds data races in one launch, whose blocks must run one after another.
///
/// Two threads race if they touch the same byte, one of them writes, not both are atomic, and no barrier lies between.
/// So a race is found whatever the order of the threads, even when it does not change the result. Only one earlier
/// reader of each byte is remembered.
class RaceDetector {
public:
    void begin_block(const Block& block);
    void pass_block_barrier();
    /// `lanes` are those of the warp that begins at `first_thread`.
    void pass_warp_barrier(std::uint32_t first_thread, std::uint32_t lanes);

    /// Throws KernelFault if the access races with an earlier one.
    void note(const Thread& thread, const std::byte* place, Access access, bool is_shared);

private:
    /// Who touched a byte, and when. Time counts the starts of blocks and the barriers; 0 means never.
    struct Touch {
        std::uint32_t time = 0;
        std::uint16_t thread = 0;
        bool is_atomic = false;
    };

    struct History {
        Touch write;
        Touch read;
    };

    static constexpr std::size_t page_bytes = 64;
    using Pages = std::unordered_map<std::uintptr_t, std::array<History, page_bytes>>;

    bool is_before(const Touch& earlier, const Touch& now) const;
    void check(const Thread& thread, const Touch& earlier, const Touch& now, const char* verb,
               const char* verb_before) const;

    Pages global_;
    Pages shared_;
    std::uint32_t time_ = 0;
    std::uint32_t block_start_ = 0;
    std::uint32_t block_barrier_ = 0;
    /// For each thread and each lane of its warp, the time of the last warp barrier that both have passed.
    std::vector<std::array<std::uint32_t, warp_size>> warp_barriers_;
};

} // namespace ptx
