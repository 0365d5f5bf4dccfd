#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/kernels/pairs/cases.hpp"

namespace rikaku {

/// One of the scenario's maps, as the session's network stands.
struct MapTask {
    int index = 0;
    std::vector<MapSink*> sinks;          ///< One for each case.
    const Envelopes* envelopes = nullptr; ///< Null if the network as it is is the only case.
    FormerRows former_row{};              ///< For the rows that the map names.
};

/// Computes it tile by tile, and gives a summary for each case.
std::vector<MapSummary> run_map(Session& session, const MapTask& task);

/// Computes all of the scenario's maps, into the session's result.
void run_maps(Session& session);

} // namespace rikaku
