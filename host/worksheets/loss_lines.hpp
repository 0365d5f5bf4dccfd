#pragma once

#include "rikaku/kernels/models/models.hpp"
#include "rikaku/results/explanation.hpp"

#include <fmt/format.h>

namespace rikaku {

/// A path's loss, mechanism by mechanism.
template <class Real>
BudgetSection loss_lines(const Propagation& propagation, const PathEnds<Real>& ends, const PathShape<Real>& shape,
                         const Carrier& carrier, Polarization polarization, Real gain_sum_dbi) {
    const double total_db = propagation.loss(ends, shape, carrier, polarization).total_db(gain_sum_dbi);
    if (propagation.model == Model::p452) {
        const auto losses = p452::losses(ends, shape, carrier, polarization, propagation.time);
        const double free_space_db = p452::free_space_loss_db(carrier, ends.slant_km());
        return {"propagation",
                fmt::format("Propagation: ITU-R P.452-18, for {:g} % of the time", propagation.time.percent),
                {{"free_space_db", "Free space", free_space_db, "dB"},
                 {"gas_db", "Gases", losses.free_space_gas_db - free_space_db, "dB",
                  fmt::format("{:.0f} % over sea", 100 * shape.zones.sea_share)},
                 {"focusing_db", "Multipath and focusing", losses.line_of_sight_db - losses.free_space_gas_db, "dB"},
                 {"diffraction_db", "Diffraction", losses.diffraction_db, "dB",
                  fmt::format("{:.2f} dB at 50 %", losses.median_diffraction_db)},
                 {"by_diffraction_db", "Loss by diffraction", losses.line_of_sight_db + losses.diffraction_db, "dB",
                  "the sum of those four"},
                 {"by_troposcatter_db", "Loss by troposcatter", losses.troposcatter_db(gain_sum_dbi), "dB"},
                 {"by_ducting_db", "Loss by ducting and layers", losses.ducting_db, "dB"},
                 {"loss_db", "Path loss", total_db, "dB", "the Recommendation's blend of the three"}}};
    }
    const bool has_ridges = propagation.model == Model::ridge;
    const double slant_km = ends.slant_km();
    const double gas_db = carrier.clear_gas_db_km * slant_km;
    BudgetSection section{"propagation",
                          has_ridges ? "Propagation: ridges" : "Propagation: a clear path",
                          {{"free_space_db", "Free space", clear_loss_db(carrier, slant_km) - gas_db, "dB"},
                           {"gas_db", "Gases", gas_db, "dB"}}};
    if (has_ridges) {
        section.lines.push_back({"diffraction_db", "Ridges", shape.ridge_loss_db, "dB"});
    }
    section.lines.push_back({"loss_db", "Path loss", total_db, "dB", "their sum"});
    return section;
}

} // namespace rikaku
