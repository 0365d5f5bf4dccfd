#pragma once

#include "rikaku/host/study.hpp"
#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {

/// Computes a map tile by tile into the sink. `options.advance` is told of cells.
MapSummary run_map(const Study& study, const Network& network, const MapRequest& request, const Engine& engine,
                   const EngineOptions& options, MapSink& sink);

} // namespace rikaku
