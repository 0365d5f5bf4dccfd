#pragma once

#include "rikaku/findings/finding.hpp"

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace rikaku {

/// Messages with their places. Messages about one file are *alike* if they differ only in numbers and quoted text. When
/// many lines have alike messages, they print as one, with a count and the first line numbers.
class Remarks {
public:
    void add(Finding remark);
    std::size_t count() const { return count_; }
    /// In the order in which they came, or by file and line.
    std::vector<Finding> listed(bool by_place) const;

private:
    struct Remark {
        Finding finding;
        std::size_t number = 0; ///< Its place among all that were added.
    };
    struct Kind {
        std::vector<Remark> first;
        std::vector<int> lines; ///< Of them all.
    };

    std::map<std::string, Kind> kinds_;
    std::size_t count_ = 0;
    std::size_t left_out_ = 0;
    /// How often each kind has come on the line in hand. Two alike messages on one line are about different things.
    std::map<std::string, int> on_last_line_;
    int last_line_ = 0;
};

/// Collects what is wrong with the input, so that a user learns all of it in one go.
class Faults {
public:
    void add(Location where, std::string message) {
        faults_.add({.file = std::move(where.file), .line = where.line, .message = std::move(message)});
    }
    void warn(const Finding& warning) { warnings_.add(warning); }
    void warn(const Location& where, const Finding& warning) { warn(warning.at(where)); }

    /// Runs `work`, and keeps an InputError from it as one more fault.
    void collect(const std::function<void()>& work);

    std::size_t count() const { return faults_.count(); }
    std::vector<Finding> warnings() const { return warnings_.listed(false); }

    /// Throws InputError with all faults, by file and line.
    void throw_if_any() const;

private:
    Remarks faults_;
    Remarks warnings_;
};

} // namespace rikaku
