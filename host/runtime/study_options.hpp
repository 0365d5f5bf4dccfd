#pragma once

#include "rikaku/findings/finding.hpp"
#include "rikaku/host/runtime/backend.hpp"

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

std::string version();

/// How a study tells of itself while it runs.
struct Observer {
    std::function<void(const std::string&)> warn = [](const std::string&) {};
    /// A stage begins; `total` is its number of steps, or 0 if it does not count them.
    std::function<void(const std::string& stage, std::size_t total)> begin = [](const std::string&, std::size_t) {};
    /// Some more steps are done. It may be called from several threads at once.
    std::function<void(std::size_t steps)> advance = [](std::size_t) {};
    /// How a stage without steps stands, in a few words.
    std::function<void(const std::string&)> tell = [](const std::string&) {};
    /// So many steps need not be done, since a checkpoint has them.
    std::function<void(std::size_t steps)> skip = [](std::size_t) {};
    /// Each finding as data. `warn` then gets the text of those that are not mere notes.
    std::function<void(const Finding&)> found = [](const Finding&) {};

    void report(const Finding& finding) const {
        found(finding);
        if (finding.weight != Weight::note) {
            warn(finding.text());
        }
    }
    void report(const std::vector<Finding>& findings) const {
        for (const Finding& finding : findings) {
            report(finding);
        }
    }
    /// An observer that also adds each finding to a list, which must outlive it.
    Observer keeping(std::vector<Finding>& findings) const {
        Observer keeper = *this;
        keeper.found = [&findings, told = found](const Finding& finding) {
            findings.push_back(finding);
            told(finding);
        };
        return keeper;
    }
};

struct StudyOptions {
    std::string backend = "auto";
    int threads = 0; ///< 0 takes all that the process may use.
    bool exhaustive = false;
    std::optional<double> memory_gib;
    std::vector<std::string> overrides; ///< Each is "table.key=value".
    Observer observer;

    /// Finished blocks are saved beside the output, if there is one, until the result is whole.
    bool checkpoints = true;
    bool resume = false;
    int devices = 0; ///< The most GPUs of this process; 0 takes its share of the node's.
    std::optional<double> terrain_memory_gib;
    /// From `join_ranks`. Every rank must then call the same study, and only the first gets its result.
    Ranks* ranks = nullptr;
    /// A folder in which prepared terrain is kept for later studies; empty for none.
    std::filesystem::path terrain_cache;
    /// What the scenario's paths are relative to, if not its own folder.
    std::filesystem::path folder;
};

/// Runs `work` on the number of threads that the options ask for.
void with_threads(int threads, const std::function<void()>& work);

} // namespace rikaku
