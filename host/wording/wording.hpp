#pragma once

#include "rikaku/findings/words.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <string>

namespace rikaku {

using Json = nlohmann::ordered_json;

inline std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

inline Json seconds_json(const std::vector<std::pair<std::string, double>>& stages) {
    Json seconds;
    for (const auto& [stage, value] : stages) {
        seconds[stage] = value;
    }
    return seconds;
}

template <class Whole>
std::string counted(Whole number, std::string_view thing) {
    return fmt::format("{} {}{}", grouped(number), thing, number == 1 ? "" : "s");
}

} // namespace rikaku
