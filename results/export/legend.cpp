#include "rikaku/results/export/legend.hpp"

#include "rikaku/results/round_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace rikaku {
namespace {

/// Above `cap_db` a margin is only a floor, so the classes end there.
Legend margin_legend(double cap_db) {
    Legend legend{"Margin, dB",
                  {{-20, Colour::of(0x8C1D04), "under −20: fails"},
                   {-10, Colour::of(0xDC5A12), "−20 to −10: fails"},
                   {0, Colour::of(0xFDAE52), "−10 to 0: fails"}}};
    constexpr std::array<std::uint32_t, 4> blues{0x2F7FC1, 0x6BAEDB, 0xA4CEE8, 0xCFE2F0};
    double low_db = 0;
    for (std::size_t i = 0; i < blues.size() && low_db < cap_db; ++i) {
        const double high_db = min(cap_db, max(10.0, low_db + min(low_db, 20.0)));
        legend.entries.push_back({high_db, Colour::of(blues[i]), fmt::format("{:g} to {:g}", low_db, high_db)});
        low_db = high_db;
    }
    legend.entries.push_back({infinity, Colour::of(0xF4F8FA), fmt::format("{:g} or more", low_db)});
    return legend;
}

/// Values more than `span` below the greatest share the lowest class.
Legend graded_legend(const std::string& title, const std::vector<float>& values, double span) {
    constexpr std::array<std::uint32_t, 7> ramp{0xFFFBC0, 0xCDEBB0, 0x93D4B6, 0x5CBFC1, 0x3BA0C4, 0x3379B8, 0x3A55A4};
    double least = infinity;
    double greatest = -infinity;
    bool all_whole = true;
    for (const double value : values) {
        if (std::isfinite(value)) {
            least = min(least, value);
            greatest = max(greatest, value);
            all_whole = all_whole && value == floor(value);
        }
    }
    Legend legend{title, {}};
    if (least > greatest) {
        return legend;
    }
    const bool is_open = greatest - least > span;
    least = max(least, greatest - span);
    const double step = round_step(max((greatest - least) / (ramp.size() - 1), all_whole ? 1 : 1e-3));
    const double first = floor(least / step);
    const int count = min(to_int(floor(greatest / step) - first) + 1, static_cast<int>(ramp.size()));
    for (int i = 0; i < count; ++i) {
        const double from = (first + i) * step;
        const double to = all_whole ? from + step - 1 : from + step;
        legend.entries.push_back({from + step, Colour::of(ramp[i * (ramp.size() - 1) / max(1, count - 1)]),
                                  from == to ? fmt::format("{:g}", from) : fmt::format("{:g} to {:g}", from, to)});
    }
    if (is_open) {
        legend.entries.front().label = fmt::format("under {:g}", legend.entries.front().below);
    }
    return legend;
}

} // namespace

Colour Legend::colour_of(double value) const {
    const auto entry = std::ranges::upper_bound(entries, value, {}, &Entry::below);
    return (entry == entries.end() ? entries.back() : *entry).colour;
}

Legend legend_for(const MapLayer& layer, const std::vector<float>& values) {
    if (layer.is_margin()) {
        const bool is_exact = layer.result->text_attribute(layer.group(), "kind") == "separation";
        return margin_legend(is_exact ? infinity : layer.result->number_attribute("/", "margin_cap_db"));
    }
    std::string title = layer.attribute("long_name");
    title.replace(0, 1, 1, static_cast<char>(std::toupper(title[0])));
    if (layer.is_yes_or_no()) {
        return {title, {{0.5, Colour::of(0xF4F8FA), "no"}, {infinity, Colour::of(0xDC5A12), "yes"}}};
    }
    if (layer.name == "criterion" && title.find(": 0") != std::string::npos) {
        // Its long name goes on with ": 0 NAME, 1 NAME".
        constexpr std::array<std::uint32_t, 4> colours{0x2F7FC1, 0xFDAE52, 0x4DA167, 0xB565A7};
        Legend legend{title.substr(0, title.find(':')), {}};
        std::istringstream names(title.substr(legend.title.size() + 1));
        for (std::string name; legend.entries.size() < colours.size() && std::getline(names, name, ',');) {
            legend.entries.push_back({double(legend.entries.size()) + 0.5, Colour::of(colours[legend.entries.size()]),
                                      name.substr(min<std::size_t>(3, name.size()))});
        }
        return legend;
    }
    const std::string units = layer.attribute("units");
    return graded_legend(units == "1" ? title : title + ", " + units, values,
                         layer.name == "mean_i_n_db" ? 90 : infinity);
}

} // namespace rikaku
