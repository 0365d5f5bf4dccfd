#pragma once

#include "access.hpp"

#include <span>

namespace ptx {

/// One device's memory. The caller must not use it from two threads at once.
class DeviceMemory {
public:
    explicit DeviceMemory(int device);

    /// Returns the device address, or 0 if the device is too full.
    std::uint64_t allocate(std::size_t bytes);
    /// Returns false if no allocation begins at that address.
    bool free(std::uint64_t address);
    std::size_t free_bytes() const;

    /// The stored form of some bytes (see `rubbish`), or null unless they all lie in one allocation.
    std::byte* find(std::uint64_t address, std::size_t bytes) const;
    const Region* slots() const { return slots_.data(); }

    /// Gives each `rikaku::Span` among a kernel's parameters a slot with the span's own bounds. An access beyond one
    /// array is then caught, even if it lands on a neighbour in the same allocation. The slots last until the next
    /// call.
    void narrow_spans(std::span<std::byte> parameters);

private:
    std::vector<Region> slots_;
    std::atomic_ref<std::size_t> used_bytes_; ///< By all processes that share the ledger.
    std::size_t own_bytes_ = 0;
};

inline bool is_device_address(const void* pointer) { return slot_of(reinterpret_cast<std::uint64_t>(pointer)) != 0; }

/// Copies between the stored form and the plain one, in either direction. The two may be the same bytes.
void copy_scrambled(std::byte* to, const std::byte* from, std::size_t bytes);

} // namespace ptx
