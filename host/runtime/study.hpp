#pragma once

#include "rikaku/host/runtime/identity.hpp"
#include "rikaku/host/runtime/session.hpp"
#include "rikaku/results/pending_file.hpp"

namespace rikaku {

/// What a study asks for besides the scenario itself.
struct StudyNeeds {
    int map_copies = 1;                    ///< How many times the result holds each map.
    std::vector<StudyArea::End> more_ends; ///< The terrain is also loaded for paths between these.
    std::vector<Emission> spare_channels;  ///< Stations can be tuned to these too.
    bool hashes_inputs = true;             ///< A study that never writes a result file can save that time.
    bool counts_deployments = false;
};

/// One kind of study. `conduct` calls these functions in their order here, and the study calls nothing of it in return.
class Study {
public:
    Study() = default;
    Study(const Study&) = delete;
    Study(Study&&) = delete;
    Study& operator=(const Study&) = delete;
    Study& operator=(Study&&) = delete;
    virtual ~Study() = default;

    /// The command's name, and its own settings. A checkpoint is resumed only if these are the same.
    virtual std::string command() const = 0;
    virtual Identity settings() const { return {}; }
    /// A table of further links to read with the scenario's own; empty for none.
    virtual std::filesystem::path new_links() const { return {}; }
    /// Whether those take the place of the rows with their ids.
    virtual bool replaces_links() const { return false; }

    /// Checks the study's own input before any long work, and may add to the scenario. Throws InputError.
    virtual StudyNeeds plan(CheckedScenario& /*checked*/, const Observer& /*observer*/) { return {}; }
    /// Runs on every rank.
    virtual void compute(Session& session) = 0;

    // The rest runs on the first rank alone.

    /// Completes the study's result and its summary. It returns the part that goes into every result file, or null if
    /// the study has no result file.
    virtual RunResult* conclude(Session& session) = 0;
    /// Writes the study's own groups.
    virtual void write(ResultFile& /*file*/) const {}
    /// Writes the study's other outputs, now that the result file is whole and all findings are in.
    virtual void commit(const std::vector<Finding>& /*findings*/) {}

    std::optional<PendingFile> table; ///< A link table that the study writes. It gets its name after the result.
};

/// The later part of a study's life, from `compute` on. The session's observer must keep its findings in `findings`.
void complete(Study& study, Session& session, const std::vector<Finding>& findings);

/// Owns a study's life: it reads and loads the scenario, takes up the checkpoint, lets the study compute, and writes
/// the result to `output` if there is one. Throws InputError or MachineError.
void conduct(Study& study, const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
             const StudyOptions& options);

} // namespace rikaku
