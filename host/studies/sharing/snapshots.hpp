#pragma once

// The cross-check of a sharing study: real devices, whose pairs are summed one by one.

#include "rikaku/host/studies/sharing/devices.hpp"

namespace rikaku {

/// Throws InputError if the snapshots would not fit in memory.
void check_room_for_snapshots(const SharingModel& model, const DeviceLottery& lottery, std::int64_t snapshots);

/// The stage that draws `result.snapshots` snapshots. On the first rank it gives each victim its curves by them.
void run_snapshots(Session& session, const SharingModel& model, const DeviceLottery& lottery, SharingResult& result);

} // namespace rikaku
