#include "rikaku/host/cli/catalog_plot.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

ChartSeries gain_series(std::string name, const Pattern& pattern) {
    ChartSeries series{std::move(name)};
    for (int step = 0; step <= 3600; ++step) {
        series.points.push_back({step / 20.0, pattern.gain_dbi(step / 20.0)});
    }
    return series;
}

Chart plot_antennas(const Catalog& catalog, const std::vector<std::string>& names, double peak_dbi) {
    Chart chart{fmt::format("Antenna patterns at a peak of {:g} dBi", peak_dbi), "Degrees off the boresight",
                "Gain, dBi"};
    for (const std::string& name : names) {
        const AntennaEntry& antenna = catalog.antennas.at(name);
        const std::optional<Pattern> pattern = antenna.pattern(peak_dbi);
        if (!pattern) {
            throw InputError(fmt::format("{} {}; give --gain-dbi", name, antenna.refusal(peak_dbi)));
        }
        chart.series.push_back(gain_series(name, *pattern));
        if (!pattern->cross.empty()) {
            chart.series.push_back(gain_series(name + ", cross-polar", {peak_dbi, pattern->cross}));
        }
    }
    return chart;
}

ChartSeries offset_series(std::string name, const OffsetCurve& curve, double reach_mhz) {
    constexpr double lowest_db = -100;
    ChartSeries series{std::move(name), {{0, level_db(curve, 0)}}};
    for (const Corner& corner : curve) {
        if (corner.offset_mhz < reach_mhz) {
            series.points.push_back({corner.offset_mhz, max(corner.db, lowest_db)});
        }
    }
    series.points.push_back({reach_mhz, max(level_db(curve, reach_mhz), lowest_db)});
    return series;
}

Chart plot_systems(const Catalog& catalog, const std::vector<std::string>& names, double bandwidth_mhz) {
    Chart chart{"Transmit spectrum and receive filter", "MHz from the centre, on either side",
                "Level, dB (shown down to -100)"};
    std::vector<RadioSystem> radios;
    double reach_mhz = 0;
    for (const std::string& name : names) {
        const SystemEntry& entry = catalog.systems.at(name);
        radios.push_back(entry.scalable ? entry.scaled_to(bandwidth_mhz) : entry.radio);
        reach_mhz = max(reach_mhz, 2.5 * radios.back().channel_mhz);
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
        chart.series.push_back(offset_series(names[i] + ", spectrum", radios[i].spectrum, reach_mhz));
        chart.series.push_back(offset_series(names[i] + ", filter", radios[i].filter, reach_mhz));
    }
    return chart;
}

} // namespace

Chart plot_entries(const Catalog& catalog, const std::vector<std::string>& names, const PlotOptions& options) {
    const auto all_in = [&](const auto& entries) {
        return !names.empty() && names.size() <= 7 &&
               std::ranges::all_of(names, [&](const std::string& name) { return entries.contains(name); });
    };
    if (all_in(catalog.antennas)) {
        return plot_antennas(catalog, names, options.gain_dbi);
    }
    if (all_in(catalog.systems)) {
        return plot_systems(catalog, names, options.bandwidth_mhz);
    }
    throw InputError("a plot shows up to seven antennas, or up to seven systems; name them in full");
}

} // namespace rikaku
