#pragma once

#include "rikaku/kernels/pairs/cases.hpp"
#include "rikaku/scenarios/selection.hpp"

#include <memory>

namespace rikaku {

class CaseEditor;

/// Writes variants into cases, and adds the patterns and systems that they need to the scenario.
class VariantEditor {
public:
    /// Both must outlive it.
    VariantEditor(Scenario& scenario, Faults& faults);
    VariantEditor(const VariantEditor&) = delete;
    VariantEditor(VariantEditor&&) = delete;
    VariantEditor& operator=(const VariantEditor&) = delete;
    VariantEditor& operator=(VariantEditor&&) = delete;
    ~VariantEditor();

    /// Gives the ends that any of the variant's changes selects. It adds no links.
    std::vector<LinkEnd> apply(const Variant& variant, Cases& cases, int c);
    /// It must follow the last `apply`.
    void finish() const;

private:
    Scenario* scenario_;
    Faults* faults_;
    std::unique_ptr<CaseEditor> editor_;
};

/// As many cases as that, all as the scenario stands.
Cases unchanged_cases(const Scenario& scenario, int count);

} // namespace rikaku
