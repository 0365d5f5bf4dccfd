#include "rikaku/host/cli/progress.hpp"

#include "rikaku/results/findings_json.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

namespace rikaku::cli {
namespace {

constexpr std::size_t bar_width = 20;

void show(const std::string& text) {
    std::fputs(text.c_str(), stderr); // NOLINT(cert-err33-c): a closed log must not stop a study.
}

/// A process runs one command, so these are that command's.
std::vector<Finding>& told_findings() {
    static std::vector<Finding> findings;
    return findings;
}

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration_text(double seconds) {
    return seconds < 120 ? fmt::format("{:.0f} s", seconds) : fmt::format("{:.0f} min", seconds / 60);
}

} // namespace

Progress::Progress(bool quiet) : quiet_(quiet), on_terminal_(isatty(STDERR_FILENO) != 0) {}

Observer Progress::observer() {
    Observer observer;
    observer.warn = [this](const std::string& message) {
        clear();
        show("warning: " + message + "\n");
    };
    observer.found = [this](const Finding& finding) {
        const std::scoped_lock lock(mutex_);
        told_findings().push_back(finding);
    };
    if (!quiet_) {
        observer.begin = [this](const std::string& stage, std::size_t total) { begin(stage, total); };
        observer.advance = [this](std::size_t steps) { advance(steps); };
        observer.skip = [this](std::size_t steps) {
            skipped_ += steps;
            done_ += steps;
        };
        observer.tell = [this](const std::string& words) {
            state_ = ": " + words;
            advance(0);
        };
    }
    return observer;
}

void Progress::begin(const std::string& stage, std::size_t total) {
    stage_ = stage;
    state_.clear();
    total_ = total;
    done_ = skipped_ = 0;
    since_begin_ = {};
    draw();
}

void Progress::advance(std::size_t steps) {
    const std::scoped_lock lock(mutex_);
    done_ += steps;
    if (since_draw_.seconds() >= (on_terminal_ ? 0.1 : 10)) {
        draw();
    }
}

void Progress::draw() {
    since_draw_ = {};
    std::string line = stage_ + state_;
    if (on_terminal_ && total_ > 0) {
        line += fmt::format(" [{:-<{}}]", std::string(bar_width * done_ / total_, '#'), bar_width);
    }
    if (done_ > skipped_) {
        const double left_seconds = since_begin_.seconds() * double(total_ - done_) / double(done_ - skipped_);
        line += fmt::format(" {} %, about {} left", 100 * done_ / total_, duration_text(left_seconds));
    }
    show(on_terminal_ ? "\r\x1B[K" + line.substr(0, terminal_width() - 1) : line + "\n");
}

void Progress::clear() const {
    if (on_terminal_ && !quiet_) {
        show("\r\x1B[K");
    }
}

std::string with_findings(Json json) {
    if (json.is_object()) {
        Json& findings = json["findings"] = json.value("findings", Json::array());
        const Json own = findings;
        for (const Json& one : findings_json(told_findings())) {
            if (std::ranges::find(own, one) == own.end()) {
                findings.push_back(one);
            }
        }
    }
    return dump(json);
}

} // namespace rikaku::cli
