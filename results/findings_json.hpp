#pragma once

#include "rikaku/findings/finding.hpp"

#include <nlohmann/json.hpp>

namespace rikaku {

/// The list that every summary and every `--json` has under the key "findings".
inline nlohmann::ordered_json findings_json(const std::vector<Finding>& findings) {
    auto list = nlohmann::ordered_json::array();
    for (const Finding& one : findings) {
        // The keys from "id" on are those that `validate` and `check` have always had.
        list.push_back({{"kind", one.rule},
                        {"severity", one.weight_name()},
                        {"text", one.text()},
                        {"text_ja", one.text(true)},
                        {"rows", one.rows},
                        {"id", one.id},
                        {"file", one.file},
                        {"line", one.line},
                        {"rule", one.rule},
                        {"message", one.message}});
    }
    return list;
}

} // namespace rikaku
