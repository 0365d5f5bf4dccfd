#include "rikaku/scenarios/text/faults.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

namespace rikaku {
namespace {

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

void Remarks::add(Finding remark) {
    if (remark.line != std::exchange(last_line_, remark.line)) {
        on_last_line_.clear();
    }
    std::string key = remark.file + '\n' + (remark.line > 0 ? skeleton_of(remark.message) : std::to_string(count_));
    key += fmt::format("\n{}", on_last_line_[key]++);
    ++count_;
    if (kinds_.size() >= limit::kinds_of_fault && !kinds_.contains(key)) {
        ++left_out_;
        return;
    }
    Kind& kind = kinds_[key];
    kind.lines.push_back(remark.line);
    if (kind.lines.size() <= most_alike_listed) {
        kind.first.push_back({std::move(remark), count_});
    }
}

std::vector<Finding> Remarks::listed(bool by_place) const {
    std::vector<Remark> shown;
    for (const auto& [key, kind] : kinds_) {
        if (kind.lines.size() <= most_alike_listed) {
            shown.insert(shown.end(), kind.first.begin(), kind.first.end());
            continue;
        }
        Finding& all = shown.emplace_back(kind.first.front()).finding;
        const std::string first_lines =
            fmt::format("{}", fmt::join(std::span(kind.lines).first(most_alike_listed), ", "));
        all =
            all.reworded(words("part.alike_lines", Words{all.message, all.message_ja}, kind.lines.size(), first_lines));
        all.lines = kind.lines;
    }
    std::ranges::sort(shown, {}, &Remark::number);
    if (by_place) {
        std::map<std::string, std::size_t> first_of_file;
        std::ranges::for_each(shown,
                              [&](const Remark& one) { first_of_file.try_emplace(one.finding.file, one.number); });
        std::ranges::stable_sort(shown, {}, [&](const Remark& one) {
            return std::pair(first_of_file.at(one.finding.file), one.finding.line);
        });
    }
    std::vector<Finding> findings(shown.size());
    std::ranges::transform(shown, findings.begin(), &Remark::finding);
    if (left_out_ > 0) {
        findings.push_back(finding("more_findings", left_out_));
    }
    return findings;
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
                                     fmt::join(texts_of(faults_.listed(true)), "\n")));
    }
}

} // namespace rikaku
