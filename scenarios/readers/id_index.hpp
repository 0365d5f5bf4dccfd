#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <bit>
#include <utility>

namespace rikaku {

/// Finds a table's repeated ids. It is one flat array, because a map's nodes would miss the cache several times a row.
class IdIndex {
public:
    explicit IdIndex(std::size_t expected_rows) : slots_(std::bit_ceil(2 * expected_rows + 2)) {}

    /// Notes the last of the labels, and gives the earlier noted one with its id, if there is one.
    const LinkLabel* add_last(const std::vector<LinkLabel>& labels) {
        if (2 * ++count_ > slots_.size()) {
            grow();
        }
        const std::string& id = labels.back().id;
        const auto hash = static_cast<std::uint32_t>(std::hash<std::string>{}(id));
        Slot& slot = find(hash, [&](const Slot& held) { return held.hash == hash && labels[held.row].id == id; });
        if (slot.row >= 0) {
            return &labels[slot.row];
        }
        slot = {hash, static_cast<int>(labels.size()) - 1};
        return nullptr;
    }

private:
    struct Slot {
        std::uint32_t hash = 0;
        int row = -1;
    };

    /// The slot that matches, or else the free one where it belongs.
    template <class Matches>
    Slot& find(std::uint32_t hash, const Matches& matches) {
        for (std::size_t at = hash;; ++at) {
            if (Slot& slot = slots_[at & (slots_.size() - 1)]; slot.row < 0 || matches(slot)) {
                return slot;
            }
        }
    }

    void grow() {
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
            if (slot.row >= 0) {
                find(slot.hash, [](const Slot&) { return false; }) = slot;
            }
        }
    }

    std::vector<Slot> slots_;
    std::size_t count_ = 0;
};

} // namespace rikaku
