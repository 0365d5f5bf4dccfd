#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/results/run_result.hpp"
#include "rikaku/scenarios/edits/edit.hpp"

#include <memory>

namespace rikaku {

/// How one row of a scene stands. The figures are NaN for a row without a receiver.
struct Standing {
    std::string id;
    double margin_db;
    double margin_floor_db;
    double single_margin_db;
    double interference_dbm;
    std::string strongest_interferer; ///< Its id; empty for none.

    bool fails() const { return margin_db < 0; }
};

/// What an edit, or its undo, has done.
struct EditOutcome {
    struct Change {
        std::string id;
        double before_db; ///< NaN if there was no such receiver, as is `after_db`.
        double after_db;
    };

    /// The margins that have moved, least first. Those that stay above the margin cap are left out.
    std::vector<Change> changes;
    std::vector<std::string> newly_failing; ///< With the added receivers that fail.
    std::vector<std::string> newly_passing;
    int failing = 0;   ///< Of all receivers.
    int evaluated = 0; ///< The receivers that were evaluated again.
    std::vector<Finding> findings;
};

/// A study that stays in memory and takes edits. After each, it equals a fresh run of the edited table within
/// `tolerance_db`, with the same verdicts. Its functions throw InputError or MachineError. It is for one thread at a
/// time.
class Scene {
public:
    /// Loads the terrain, and evaluates every receiver. It uses one device, and neither ranks nor a checkpoint.
    explicit Scene(Scenario scenario, const StudyOptions& options = {});
    explicit Scene(const std::filesystem::path& scenario, const StudyOptions& options = {});
    Scene(const Scene&) = delete;
    Scene(Scene&& other) noexcept;
    Scene& operator=(const Scene&) = delete;
    Scene& operator=(Scene&& other) noexcept;
    ~Scene();

    /// If it throws, the scene is as it was.
    EditOutcome apply(const Edit& edit);
    /// Takes the last edit back. Every figure is then exactly as it was.
    EditOutcome undo();
    /// How many edits can be taken back.
    std::size_t edit_count() const;

    /// The links in the table's order, and then the protected stations.
    std::vector<Standing> standings() const;
    /// The link table as it now stands, as CSV with the plain names of the columns.
    std::string table() const;
    /// All that `run_scenario` would give. The margins are not computed again, but the maps and the findings are.
    RunResult result(const std::optional<std::filesystem::path>& output = std::nullopt);

    /// Removed rows still have their places in it.
    const Scenario& scenario() const;

private:
    class State;

    std::unique_ptr<State> state_;
};

} // namespace rikaku
