#pragma once

#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

#include <mutex>
#include <string>

namespace rikaku::cli {

/// Shows a study's progress on standard error: a bar on a terminal, and plain lines in a log.
class Progress {
public:
    explicit Progress(bool quiet);
    Progress(const Progress&) = delete;
    Progress(Progress&&) = delete;
    Progress& operator=(const Progress&) = delete;
    Progress& operator=(Progress&&) = delete;
    ~Progress() { clear(); }

    /// It must not outlive this.
    Observer observer();

private:
    void begin(const std::string& stage, std::size_t total);
    void advance(std::size_t steps);
    void draw();
    void clear() const;

    bool quiet_;
    bool on_terminal_;
    std::mutex mutex_;
    std::string stage_;
    std::string state_;
    std::size_t total_ = 0;
    std::size_t done_ = 0;
    std::size_t skipped_ = 0; ///< Of those done.
    Stopwatch since_begin_;
    Stopwatch since_draw_;
};

/// An object as text, with the findings that any `Progress` was told of. Those that it has already are not repeated.
std::string with_findings(Json json);

/// Gives the work its options, with an observer that draws the progress until the work returns.
template <class Work>
auto under_progress(const StudyFlags& flags, const Work& work) {
    Progress progress(flags.quiet);
    StudyOptions options = flags.study;
    options.observer = progress.observer();
    return work(options);
}

} // namespace rikaku::cli
