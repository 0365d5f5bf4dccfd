#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "rikaku/results/export/picture_format.hpp"

namespace rikaku {

struct ChartSeries {
    std::string name;
    std::vector<std::array<double, 2>> points;
    bool marks_points = false;
};

struct Chart {
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<ChartSeries> series; ///< Together they need at least one point, and all must be finite.
    std::string note;
    std::optional<double> limit; ///< It is drawn as a level line, with its label.
    std::string limit_label;
};

/// A line chart, as the bytes of a file.
std::string chart_bytes(const Chart& chart, PictureFormat format);
inline std::string chart_png(const Chart& chart) { return chart_bytes(chart, PictureFormat::png); }

} // namespace rikaku
