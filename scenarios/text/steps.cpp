#include "rikaku/scenarios/text/steps.hpp"

#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {

std::optional<std::vector<double>> parse_steps(std::string_view text, const Allowed& allowed) {
    std::vector<double> parts;
    for (std::size_t from = 0; from <= text.size();) {
        const std::size_t to = min(text.find(':', from), text.size());
        parts.push_back(parse_number(trimmed(text.substr(from, to - from))).value_or(unread));
        from = to + 1;
    }
    if (parts.size() == 1 && allowed.contains(parts[0])) {
        return parts;
    }
    if (parts.size() != 3 || !allowed.contains(parts[0]) || !allowed.contains(parts[1])) {
        return std::nullopt;
    }
    const double steps = (parts[1] - parts[0]) / parts[2];
    if (!Allowed{0, 10000, ""}.contains(steps) || parts[2] <= 0) {
        return std::nullopt;
    }
    std::vector<double> values(to_int(steps + 1e-9) + 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
        // Through decimal digits, so that three steps of 0.1 make 0.3.
        values[i] = parse_number(fmt::format("{:.10f}", parts[0] + double(i) * parts[2])).value_or(unread) + 0.0;
    }
    return values;
}

} // namespace rikaku
