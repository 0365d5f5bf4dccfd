#pragma once

#include "rikaku/host/cli/summary.hpp"
#include "rikaku/host/studies/run/estimate.hpp"

namespace rikaku::cli {

/// The flags of the studies that spread over ranks and keep a checkpoint.
struct JobFlags : StudyFlags {
    bool dry_run = false;

    /// The scenario, the output, and all that the studies share.
    void add_job(CLI::App& command, const std::string& output_help);

    /// The command that runs `work`, or prints what `estimate` gives. These are called on every rank and on the first.
    Command command(const CLI::App& app, const StudyWork& work,
                    const std::function<Estimate(const StudyOptions&)>& estimate);
};

} // namespace rikaku::cli
