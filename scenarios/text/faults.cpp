#include "rikaku/scenarios/text/faults.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

namespace rikaku {
namespace {

std::string located(const Location& where, const std::string& message) {
    if (where.file.empty()) {
        return message;
    }
    return where.line > 0 ? fmt::format("{}:{}: {}", where.file, where.line, message)
                          : fmt::format("{}: {}", where.file, message);
}

/// So many alike messages still print one by one.
constexpr std::size_t most_alike_listed = 5;

/// A message without its numbers and quoted text.
std::string skeleton_of(const std::string& message) {
    std::string skeleton;
    bool is_quoted = false;
    for (const char c : message) {
        is_quoted = is_quoted != (c == '"');
        if (!is_quoted && (c < '+' || c > '9')) {
            skeleton += c;
        }
    }
    return skeleton;
}

} // namespace

void Remarks::add(Location where, std::string message) {
    if (where.line != std::exchange(last_line_, where.line)) {
        on_last_line_.clear();
    }
    std::string key = where.file + '\n' + (where.line > 0 ? skeleton_of(message) : std::to_string(count_));
    key += fmt::format("\n{}", on_last_line_[key]++);
    ++count_;
    if (kinds_.size() >= limit::kinds_of_fault && !kinds_.contains(key)) {
        ++left_out_;
        return;
    }
    Kind& kind = kinds_[key];
    if (++kind.count <= most_alike_listed) {
        kind.first.push_back({std::move(where), std::move(message), count_});
    }
}

std::vector<std::string> Remarks::lines(bool by_place) const {
    std::vector<Remark> shown;
    for (const auto& [key, kind] : kinds_) {
        if (kind.count <= most_alike_listed) {
            shown.insert(shown.end(), kind.first.begin(), kind.first.end());
            continue;
        }
        std::string& message = shown.emplace_back(kind.first.front()).message;
        message += fmt::format(" ({} lines are like this:", kind.count);
        for (const Remark& remark : kind.first) {
            message += fmt::format(" {},", remark.where.line);
        }
        message += " ...)";
    }
    std::ranges::sort(shown, {}, &Remark::number);
    if (by_place) {
        std::map<std::string, std::size_t> first_of_file;
        std::ranges::for_each(shown, [&](const Remark& one) { first_of_file.try_emplace(one.where.file, one.number); });
        std::ranges::stable_sort(
            shown, {}, [&](const Remark& one) { return std::pair(first_of_file.at(one.where.file), one.where.line); });
    }
    std::vector<std::string> lines(shown.size());
    std::ranges::transform(shown, lines.begin(), [](const Remark& one) { return located(one.where, one.message); });
    if (left_out_ > 0) {
        lines.push_back(fmt::format("{} more are left out", left_out_));
    }
    return lines;
}

void Faults::collect(const std::function<void()>& work) {
    try {
        work();
    } catch (const InputError& error) {
        add({}, error.what());
    }
}

void Faults::throw_if_any() const {
    if (count() > 0) {
        throw InputError(fmt::format("{}{}", count() == 1 ? "" : fmt::format("the input has {} faults:\n", count()),
                                     fmt::join(faults_.lines(true), "\n")));
    }
}

} // namespace rikaku
