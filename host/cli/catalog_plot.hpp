#pragma once

#include "rikaku/results/export/chart.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"

namespace rikaku {

struct PlotOptions {
    double gain_dbi = 40;     ///< The antennas' peak.
    double bandwidth_mhz = 1; ///< A scalable system's width.
};

/// The patterns of some antennas, or the spectra and filters of some systems. Throws InputError for a mixture.
Chart plot_entries(const Catalog& catalog, const std::vector<std::string>& names, const PlotOptions& options);

} // namespace rikaku
