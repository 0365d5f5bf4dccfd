#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/host/studies/run/availability.hpp"

namespace rikaku {

// The licensing rule. It asks the session only about what the new links touch. In the session's network, existing
// receivers have the antennas by which they are judged.

/// A new link's verdict, without words or other channels.
struct Examined {
    LinkVerdict verdict;
    FadeInterference in_a_fade;
    bool crosses_gap = false; ///< A path of its interference does.
};

/// All new links as they stand, by row. `actual_patterns` are those that the existing links' receivers really have.
std::vector<Examined> examine(Session& session, const std::vector<int>& actual_patterns);

/// How a hop would fare if this edit gave its rows another channel. The edit is taken back. A hop that `seeks_channel`
/// must also spare the other new links, and its margins are worked out even if it fails.
RankedChannel try_channel(Session& session, RowEdits& offer, bool seeks_channel);

} // namespace rikaku
