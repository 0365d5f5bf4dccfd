#pragma once

#include "rikaku/kernels/models/models.hpp"
#include "rikaku/results/explanation.hpp"

#include <fmt/format.h>

namespace rikaku {

/// A path's loss, mechanism by mechanism.
template <class Real>
BudgetSection loss_lines(const Propagation& propagation, const ShapedPath<Real>& shaped, const Carrier& carrier,
                         Polarization polarization, Real gain_sum_dbi) {
    BudgetSection section{"propagation"};
    with_model(propagation.model, [&]<class M>(M) {
        section.title = "Propagation: " + fmt::format(fmt::runtime(M::title), propagation.settings.time.percent);
        const auto shape = shaped.template shape_for<M>();
        const auto tuned = carrier.tuned<M>(polarization);
        const LossInputs<M, Real> path{shaped.ends, shape, tuned, propagation.settings.time,
                                       propagation.settings.own.of<M>()};
        for (const LossLine& line : M::lines(path, gain_sum_dbi)) {
            section.lines.push_back(
                {line.key, line.label, line.db, "dB", fmt::format(fmt::runtime(line.note), line.note_figure)});
        }
    });
    return section;
}

} // namespace rikaku
