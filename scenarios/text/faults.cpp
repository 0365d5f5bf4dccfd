#include "rikaku/scenarios/text/faults.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"

#include <fmt/format.h>

#include <map>

namespace rikaku {
namespace {

std::string located(const Location& where, const std::string& message) {
    if (where.file.empty()) {
        return message;
    }
    return where.line > 0 ? fmt::format("{}:{}: {}", where.file, where.line, message)
                          : fmt::format("{}: {}", where.file, message);
}

} // namespace

void Faults::add(Location where, std::string message) { faults_.push_back({std::move(where), std::move(message)}); }

void Faults::warn(const Location& where, const std::string& message) {
    if (warnings_.size() <= limit::faults) {
        warnings_.push_back(warnings_.size() < limit::faults ? located(where, message)
                                                             : "further warnings are left out");
    }
}

void Faults::collect(const std::function<void()>& work) {
    try {
        work();
    } catch (const InputError& error) {
        add({}, error.what());
    }
}

void Faults::throw_if_any() const {
    if (faults_.empty()) {
        return;
    }
    std::map<std::string, std::size_t> file_order;
    std::multimap<std::pair<std::size_t, int>, std::string> lines;
    for (const Fault& fault : faults_) {
        const std::size_t file = file_order.try_emplace(fault.where.file, file_order.size()).first->second;
        lines.emplace(std::pair(file, fault.where.line), located(fault.where, fault.message));
    }
    std::string text = faults_.size() == 1 ? "" : fmt::format("the input has {} faults:", faults_.size());
    for (const auto& [place, line] : lines) {
        text += text.empty() ? line : "\n" + line;
    }
    throw InputError(text);
}

} // namespace rikaku
