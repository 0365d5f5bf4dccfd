#include "rikaku/results/export/chart.hpp"

#include "rikaku/results/export/canvas.hpp"
#include "rikaku/results/round_step.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array<Colour, 7> series_colours{Colour::of(0x0072B2), Colour::of(0xD55E00), Colour::of(0x009E73),
                                               Colour::of(0xCC79A7), Colour::of(0xE69F00), Colour::of(0x56B4E9),
                                               Colour::of(0x000000)};

/// Whole ticks around one coordinate of all points.
struct ChartAxis {
    ChartAxis(const Chart& chart, int coordinate) {
        double least = infinity;
        double greatest = -infinity;
        for (const ChartSeries& series : chart.series) {
            for (const auto& point : series.points) {
                least = min(least, point[coordinate]);
                greatest = max(greatest, point[coordinate]);
            }
        }
        if (chart.limit && coordinate == 1) {
            least = min(least, *chart.limit);
            greatest = max(greatest, *chart.limit);
        }
        step = greatest > least ? round_step((greatest - least) / 10) : 1;
        first = to_int(floor(least / step + 1e-9));
        last = max(first + 1, to_int(std::ceil(greatest / step - 1e-9)));
    }

    double share(double value) const { return (value / step - first) / (last - first); }

    double step;
    int first;
    int last;
};

} // namespace

std::string chart_bytes(const Chart& chart, PictureFormat format) {
    constexpr int width = 960;
    constexpr Point corner{80, 84};
    constexpr Point size{850, 420};
    constexpr int key_step = 22;
    const double key_top = corner.y + size.y + 62;
    const int keys = static_cast<int>(chart.series.size());
    Canvas canvas(width, to_int(key_top) + keys * key_step + (chart.note.empty() ? 12 : 56), format);
    canvas.text({corner.x - 56, 16}, chart.title, {.size = 19, .bold = true});
    canvas.text({corner.x - 56, corner.y - 32}, chart.y_label, {});
    canvas.text({corner.x + size.x / 2, corner.y + size.y + 30}, chart.x_label, {.anchor = 0.5});

    const ChartAxis across(chart, 0);
    const ChartAxis up(chart, 1);
    const auto place = [&](double x, double y) {
        return Point{corner.x + size.x * across.share(x), corner.y + size.y * (1 - up.share(y))};
    };
    constexpr Colour rule = Colour::of(0xDDDDDD);
    for (int tick = across.first; tick <= across.last; ++tick) {
        const double x = place(tick * across.step, 0).x;
        canvas.line({{x, corner.y}, {x, corner.y + size.y}}, rule, 1);
        canvas.text({x, corner.y + size.y + 8}, fmt::format("{:g}", tick * across.step), {.size = 13, .anchor = 0.5});
    }
    for (int tick = up.first; tick <= up.last; ++tick) {
        const double y = place(0, tick * up.step).y;
        canvas.line({{corner.x, y}, {corner.x + size.x, y}}, rule, 1);
        canvas.text({corner.x - 8, y - 8}, fmt::format("{:g}", tick * up.step), {.size = 13, .anchor = 1});
    }
    if (chart.limit) {
        const double y = place(0, *chart.limit).y;
        for (int dash = 0; 14 * dash + 8 < size.x; ++dash) {
            canvas.line({{corner.x + 14 * dash, y}, {corner.x + 14 * dash + 8, y}}, ink, 1.5);
        }
        canvas.text({corner.x + size.x - 4, y - 20}, chart.limit_label, {.size = 13, .anchor = 1, .halo = true});
    }
    for (int i = 0; i < keys; ++i) {
        const ChartSeries& series = chart.series[i];
        const Colour colour = series_colours[i % series_colours.size()];
        std::vector<Point> points;
        for (const auto& [x, y] : series.points) {
            points.push_back(place(x, y));
            if (series.marks_points) {
                canvas.box({points.back().x - 3, points.back().y - 3}, {6, 6}, colour, colour);
            }
        }
        // Earlier lines are wider, so that one shows from under another.
        const double weight = keys > 1 && i == 0 ? 3.2 : 2;
        canvas.line(points, colour, weight);
        const double y = key_top + i * key_step;
        canvas.line({{corner.x, y + 9}, {corner.x + 30, y + 9}}, colour, weight);
        canvas.text({corner.x + 38, y}, series.name, {});
    }
    canvas.text({corner.x, key_top + keys * key_step + 8}, chart.note, {.size = 12, .width = size.x});
    return canvas.bytes();
}

} // namespace rikaku
