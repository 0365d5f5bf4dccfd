#include "memory.hpp"

#include "settings.hpp"
#include "statistics.hpp"

#include "rikaku/kernels/base/span.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

namespace ptx {
namespace {

constexpr std::uint64_t first_span_slot = 4;
constexpr std::uint64_t first_allocation_slot = 1024;

/// Slots are handed out in turn over all devices. So a freed pointer, or another device's, finds its slot empty.
std::uint64_t next_slot() {
    static std::atomic<std::uint64_t> handed_out = 0;
    // The highest slots would be addresses of the host's kernel.
    return first_allocation_slot + handed_out++ % (slot_count / 2);
}

/// The bytes in use on each device. Processes that name the same file share their devices.
std::size_t* open_ledger() {
    const std::string& name = settings().ledger_file;
    const std::size_t bytes = sizeof(std::size_t) * std::size_t(settings().devices);
    const int file = name.empty() ? -1 : open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    void* const ledger =
        name.empty() || ftruncate(file, off_t(bytes)) == 0
            ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | (name.empty() ? MAP_ANONYMOUS : 0), file, 0)
            : MAP_FAILED;
    if (ledger == MAP_FAILED) {
        refuse_setting("PTX_LEDGER names " + name + ", which cannot be written");
    }
    return static_cast<std::size_t*>(ledger);
}

std::size_t& ledger_entry(int device) {
    static std::size_t* const ledger = open_ledger();
    return ledger[device];
}

} // namespace

DeviceMemory::DeviceMemory(int device) : slots_(slot_count), used_bytes_(ledger_entry(device)) {}

std::uint64_t DeviceMemory::allocate(std::size_t bytes) {
    std::size_t used = used_bytes_.load();
    do {
        if (bytes > settings().device_bytes - std::min(used, settings().device_bytes)) {
            return 0;
        }
    } while (!used_bytes_.compare_exchange_weak(used, used + bytes));
    void* const pages =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) {
        used_bytes_ -= bytes;
        return 0;
    }
    std::uint64_t slot = next_slot();
    while (slots_[slot].bytes != nullptr) {
        slot = next_slot();
    }
    slots_[slot] = {static_cast<std::byte*>(pages), 0, bytes};
    statistics().note_memory_in_use(own_bytes_ += bytes);
    return slot << offset_bits;
}

bool DeviceMemory::free(std::uint64_t address) {
    Region& region = slots_[slot_of(address)];
    if (region.bytes == nullptr || offset_of(address) != 0) {
        return false;
    }
    munmap(region.bytes, region.last);
    used_bytes_ -= region.last;
    own_bytes_ -= region.last;
    region = {};
    return true;
}

std::size_t DeviceMemory::free_bytes() const {
    return settings().device_bytes - std::min(used_bytes_.load(), settings().device_bytes);
}

std::byte* DeviceMemory::find(std::uint64_t address, std::size_t bytes) const {
    const Region& region = slots_[slot_of(address)];
    return region.bytes != nullptr && region.holds(offset_of(address), bytes) ? region.bytes + offset_of(address)
                                                                              : nullptr;
}

void DeviceMemory::narrow_spans(std::span<std::byte> parameters) {
    std::uint64_t slot = first_span_slot;
    rikaku::Span<const char> span;
    for (std::size_t at = 0; at + sizeof span <= parameters.size(); at += alignof(decltype(span))) {
        std::memcpy(&span, &parameters[at], sizeof span);
        const auto address = reinterpret_cast<std::uint64_t>(span.data);
        const std::size_t bytes = rikaku::span_item_bytes(span.tag) * span.size;
        if (rikaku::is_span_tag(span.tag) && slot_of(address) >= first_allocation_slot &&
            find(address, bytes) != nullptr) {
            slots_[slot] = {slots_[slot_of(address)].bytes, offset_of(address), offset_of(address) + bytes};
            const std::uint64_t narrowed = slot++ << offset_bits | offset_of(address);
            std::memcpy(&parameters[at], &narrowed, sizeof narrowed);
        }
    }
}

void copy_scrambled(std::byte* to, const std::byte* from, std::size_t bytes) {
    std::transform(from, from + bytes, to, [](std::byte value) { return value ^ std::byte(rubbish & 0xFFU); });
}

} // namespace ptx
