#pragma once

#include <array>
#include <string>
#include <vector>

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
};

/// A line chart, as the bytes of a PNG file.
std::string chart_png(const Chart& chart);

} // namespace rikaku
