#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/cli/summary.hpp"
#include "rikaku/host/wording/wording.hpp"

#include <cmath>

namespace rikaku::cli {

std::string explain_text(const Explanation& explanation) {
    std::string text = fmt::format("{} into {}\n{}\n", explanation.interferer, explanation.victim, explanation.verdict);
    for (const std::string& remark : explanation.remarks) {
        text += remark + "\n";
    }
    for (const BudgetSection& section : explanation.sections) {
        text += "\n" + section.title + "\n";
        for (const BudgetLine& line : section.lines) {
            if (std::isnan(line.value)) {
                continue;
            }
            text += fmt::format("  {:<31} {:>8.2f} ", line.label, line.value);
            text += line.note.empty() ? line.unit + "\n" : fmt::format("{:<4} {}\n", line.unit, line.note);
        }
    }
    return text + fmt::format("\nComputed on {} ({}).\n", explanation.backend, explanation.hardware);
}

std::string explain_json(const Explanation& explanation) {
    Json json{{"victim", explanation.victim},
              {"interferer", explanation.interferer},
              {"interference_dbm", explanation.interference_dbm},
              {"margin_db", explanation.margin_db},
              {"line_of_sight", explanation.path.in_sight},
              {"criterion", explanation.criterion.empty() ? Json() : Json(explanation.criterion)},
              {"remarks", explanation.remarks},
              {"backend", explanation.backend},
              {"hardware", explanation.hardware}};
    for (const BudgetSection& section : explanation.sections) {
        for (const BudgetLine& line : section.lines) {
            json[section.key][line.key] = line.value;
        }
    }
    return with_findings(json);
}

} // namespace rikaku::cli
