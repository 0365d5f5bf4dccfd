#pragma once

#include "rikaku/host/runtime/study.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/run/summary.hpp"

namespace rikaku {

/// The margin of every receiver, and the scenario's maps.
class RunStudy final : public Study {
public:
    RunResult result;
    std::optional<RowSums> known; ///< The receivers' sums, if they need not be computed.

    std::string command() const override { return "run"; }

    void compute(Session& session) override {
        start_collecting(session);
        collect_receivers(session, known ? std::move(*known) : run_receivers(session));
        run_maps(session);
    }

    RunResult* conclude(Session& session) override {
        result = std::move(session.result());
        result.summary = summary_of_run(result);
        return &result;
    }
};

} // namespace rikaku
