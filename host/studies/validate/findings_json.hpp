#pragma once

#include "rikaku/host/studies/validate/validate.hpp"
#include "rikaku/host/wording/wording.hpp"

namespace rikaku {

inline const char* severity_of(const Finding& finding) { return finding.is_breach ? "breach" : "caution"; }

inline Json findings_json(const std::vector<Finding>& findings) {
    Json list = Json::array();
    for (const Finding& finding : findings) {
        list.push_back({{"id", finding.id},
                        {"file", finding.file},
                        {"line", finding.line},
                        {"rule", finding.rule},
                        {"severity", severity_of(finding)},
                        {"message", finding.message}});
    }
    return list;
}

} // namespace rikaku
