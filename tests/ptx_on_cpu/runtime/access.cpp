#include "access.hpp"

#include "launch.hpp"
#include "races.hpp"

#include <fmt/format.h>

#include <thread>

namespace ptx {
namespace {

const Region& region_of(const Thread& thread, std::uint64_t slot) {
    const Block& block = *thread.block;
    switch (slot) {
    case std::uint64_t(Space::shared):
        return block.shared;
    case std::uint64_t(Space::local):
        return thread.local;
    case std::uint64_t(Space::param):
        return block.parameters;
    default:
        return block.launch->global[slot];
    }
}

std::string words_for_place(std::uint64_t address, const Region& region) {
    if (slot_of(address) == 0) {
        return fmt::format("at the host address {:#x}", address);
    }
    if (region.bytes == nullptr) {
        return fmt::format("at {:#x}, which is not allocated on this device", address);
    }
    return fmt::format("out of bounds, at byte {} of an array of {} bytes",
                       std::int64_t(offset_of(address) - region.first), region.last - region.first);
}

} // namespace

std::byte* locate_slowly(const Thread& thread, std::uint64_t generic_address, Access access) {
    const Region& region = region_of(thread, slot_of(generic_address));
    const auto fault = [&](KernelFault::Kind kind, const std::string& place) {
        return KernelFault(kind, thread,
                           fmt::format("{} {} bytes {}", access.writes ? "writes" : "reads", access.size, place));
    };
    if (!region.holds(offset_of(generic_address), access.size)) {
        throw fault(KernelFault::Kind::address, words_for_place(generic_address, region));
    }
    if (generic_address % access.size != 0) {
        throw fault(KernelFault::Kind::alignment, "at an address that is not a multiple of that size");
    }
    std::byte* const place = region.bytes + offset_of(generic_address);
    if (thread.block->races != nullptr && &region != &thread.local && &region != &thread.block->parameters) {
        thread.block->races->note(thread, place, access, &region == &thread.block->shared);
    }
    return place;
}

void trap(const Thread& thread) { throw KernelFault(KernelFault::Kind::other, thread, "reaches a trap"); }

void leave_if_failed(const Thread& thread) {
    if (thread.block->launch->has_failed) {
        throw KernelFault(KernelFault::Kind::other, thread, "waits for a block that has failed");
    }
}

void pause_thread() { std::this_thread::yield(); }

} // namespace ptx
