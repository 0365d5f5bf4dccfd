#include "rikaku/results/export/map_picture.hpp"

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/results/export/backdrop.hpp"
#include "rikaku/results/export/map_pixels.hpp"
#include "rikaku/results/export/site_names.hpp"
#include "rikaku/results/export/stored_stations.hpp"
#include "rikaku/results/round_step.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

constexpr int longer_side = 1000;
constexpr int legend_width = 250;
constexpr double left_margin = 80;
/// More protected stations than this are drawn without their names.
constexpr std::size_t most_named_stations = 30;

class Picture {
public:
    Picture(const MapLayer& layer, const std::string& credit)
        : layer_(&layer), pixels_(frame_of_shape(pictured_bounds(layer), longer_side)),
          size_{double(pixels_.columns), double(pixels_.rows)}, text_width_(max(size_.x, 600.0) + legend_width),
          corner_{left_margin, 24 + heading(Canvas(1, 1))},
          canvas_(to_int(left_margin + text_width_ + 20),
                  to_int(corner_.y + max(size_.y, 520.0) + (credit.empty() ? 45 : 80))) {
        heading(canvas_);
        canvas_.text({left_margin, corner_.y + max(size_.y, 520.0) + 38}, credit, {.size = 13, .width = text_width_});
    }

    std::string draw(std::vector<NamedPlace> names) {
        const std::vector<float> values = layer_pixels(*layer_, pixels_);
        const Legend legend = legend_for(*layer_, values);
        canvas_.image(corner_, pixels_.columns, shaded_pixels(*layer_, pixels_, values, legend));
        canvas_.clip(corner_, size_);
        draw_stations();
        std::ranges::copy(site_names(*layer_->result), std::back_inserter(names));
        draw_names(names);
        canvas_.unclip();
        draw_graticule();
        draw_legend(legend);
        return canvas_.bytes();
    }

private:
    /// Gives the height that it takes.
    template <class Target>
    double heading(Target&& canvas) const {
        const StoredResult& result = *layer_->result;
        const double height = canvas.text({left_margin, 12}, result.text_attribute("/", "title"),
                                          {.size = 21, .bold = true, .width = text_width_});
        return std::ceil(height +
                         canvas.text({left_margin, 14 + height},
                                     result.text_attribute(layer_->group(), "description") +
                                         (layer_->variant.empty() ? "" : ", in the variant " + layer_->variant),
                                     {.size = 15, .width = text_width_}));
    }

    Point point_of(LatLon place) const {
        const double lon_deg = unwrap_lon(place.lon_deg, bounds_of(pixels_).centre().lon_deg);
        return {corner_.x + pixels_.column_of(lon_deg) + 0.5, corner_.y + pixels_.row_of(place.lat_deg) + 0.5};
    }

    bool shows(Point point) const {
        return point.x >= corner_.x && point.y >= corner_.y && point.x <= corner_.x + size_.x &&
               point.y <= corner_.y + size_.y;
    }

    void marker(Point at, Colour fill) {
        canvas_.shape({{at.x, at.y - 10}, {at.x + 9, at.y + 6}, {at.x - 9, at.y + 6}}, fill,
                      fill.red > 0.5 ? ink : paper);
    }

    void draw_stations() {
        const StoredResult& result = *layer_->result;
        const StoredStations stations(result);
        std::vector<std::vector<Point>> links;
        for (std::size_t row = 0; row < stations.transmitters.size(); ++row) {
            std::vector<Point> ends{point_of(stations.transmitters[row]), point_of(stations.receivers[row])};
            if (shows(ends[0]) || shows(ends[1])) {
                links.push_back(std::move(ends));
            }
        }
        // The more links there are, the fainter, so that they never hide the map.
        for (const std::vector<Point>& ends : links) {
            canvas_.line(ends, ink, 0.7, clamp(8 / sqrt(double(links.size())), 0.03, 0.8));
        }
        has_links_ = !links.empty();

        const double own_row = result.has_attribute(layer_->group(), "station_row")
                                   ? result.number_attribute(layer_->group(), "station_row")
                                   : -1;
        const bool names_all = stations.receivers.size() - stations.transmitters.size() <= most_named_stations;
        for (std::size_t row = 0; row < stations.receivers.size(); ++row) {
            const Point at = point_of(stations.receivers[row]);
            const bool is_own = double(row) == own_row;
            if (!shows(at) || (row < stations.transmitters.size() && !is_own)) {
                continue;
            }
            marker(at, is_own ? paper : ink);
            labelled_.push_back(at);
            (is_own ? has_own_station_ : has_protected_) = true;
            if (is_own || names_all) {
                label_beside(at, {13, -10}, stations.ids[row], {.size = 15, .bold = true, .halo = true});
            }
        }
    }

    /// A name is left out if it would stand near an earlier one.
    void draw_names(const std::vector<NamedPlace>& names) {
        // A long list is thinned out more, so that its names do not hide the map.
        const Point room = names.size() > 50 ? Point{170, 70} : Point{110, 18};
        for (const auto& [name, place] : names) {
            const Point at = point_of(place);
            if (!shows(at) || std::ranges::any_of(labelled_, [&](Point other) {
                    return abs(other.x - at.x) < room.x && abs(other.y - at.y) < room.y;
                })) {
                continue;
            }
            labelled_.push_back(at);
            canvas_.box({at.x - 2, at.y - 2}, {4, 4}, ink, paper);
            label_beside(at, {7, -9}, name, {.size = 14, .halo = true});
        }
    }

    /// Writes the label to the right of the point. Near the map's right edge, it writes it to the left.
    void label_beside(Point at, Point offset, const std::string& words, TextStyle style) {
        const bool on_left = at.x > corner_.x + 0.8 * size_.x;
        style.anchor = on_left ? 1 : 0;
        canvas_.text({at.x + (on_left ? -offset.x : offset.x), at.y + offset.y}, words, style);
    }

    void draw_graticule() {
        const Bounds edges = bounds_of(pixels_);
        const double right = corner_.x + size_.x;
        const double bottom = corner_.y + size_.y;
        canvas_.line({corner_, {right, corner_.y}, {right, bottom}, {corner_.x, bottom}, corner_}, ink, 1);
        const auto label = [](double deg, std::string_view sides) {
            return fmt::format("{:g}°{}", std::round(abs(deg) * 1e6) / 1e6, sides[deg < 0 ? 1 : 0]);
        };
        const double lon_step = round_step(110 / pixels_.columns_per_deg);
        for (auto k = std::lround(std::ceil(edges.west / lon_step)); double(k) * lon_step <= edges.east; ++k) {
            const double x = point_of({0, double(k) * lon_step}).x;
            canvas_.line({{x, bottom}, {x, bottom + 6}}, ink, 1);
            canvas_.line({{x, corner_.y}, {x, bottom}}, ink, 0.6, 0.25);
            canvas_.text({x, bottom + 8}, label(unwrap_lon(double(k) * lon_step, 0), "EW"),
                         {.size = 13, .anchor = 0.5});
        }
        const double lat_step = round_step(100 / pixels_.rows_per_deg);
        for (auto k = std::lround(std::ceil(edges.south / lat_step)); double(k) * lat_step <= edges.north; ++k) {
            const double y = point_of({double(k) * lat_step, 0}).y;
            canvas_.line({{corner_.x - 6, y}, {corner_.x, y}}, ink, 1);
            canvas_.line({{corner_.x, y}, {right, y}}, ink, 0.6, 0.25);
            canvas_.text({corner_.x - 9, y - 8}, label(double(k) * lat_step, "NS"), {.size = 13, .anchor = 1});
        }
    }

    void draw_legend(const Legend& legend) {
        const double x = corner_.x + size_.x + 24;
        double y = corner_.y + 8 +
                   canvas_.text({x, corner_.y}, legend.title, {.size = 16, .bold = true, .width = legend_width - 24});
        const auto caption = [&](const std::string& label) {
            canvas_.text({x + 38, y}, label, {.size = 15});
            y += 26;
        };
        const auto swatch = [&](Colour colour, const std::string& label) {
            canvas_.box({x + 0.5, floor(y) + 0.5}, {28, 18}, colour, ink);
            caption(label);
        };
        for (const Legend::Entry& entry : legend.entries) {
            swatch(entry.colour, entry.label);
        }
        y += 12;
        swatch(bare_land_colour, "land without a value");
        swatch(sea_colour, "sea without a value");
        if (has_own_station_) {
            marker({x + 14, y + 11}, paper);
            caption("the map's station");
        }
        if (has_protected_) {
            marker({x + 14, y + 11}, ink);
            caption("protected station");
        }
        if (has_links_) {
            canvas_.line({{x, y + 13}, {x + 28, y + 5}}, ink, 1);
            caption("link");
        }
        draw_scale({x, y + 24});
    }

    void draw_scale(Point at) {
        const Bounds edges = bounds_of(pixels_);
        const double pixel_km = pixels_.cell_size_at(edges.centre().lat_deg).width_km;
        const double length_km = round_step(70 * pixel_km);
        const double half = length_km / pixel_km / 2;
        canvas_.box(at, {half, 7}, ink, ink);
        canvas_.box({at.x + half, at.y}, {half, 7}, paper, ink);
        const bool scale_varies = edges.north - edges.south > 3;
        canvas_.text({at.x, at.y + 12},
                     fmt::format("{:g} km{}", length_km,
                                 scale_varies ? fmt::format(" at latitude {:.0f}°", edges.centre().lat_deg) : ""),
                     {.size = 14});
    }

    const MapLayer* layer_;
    GridFrame pixels_;
    Point size_;
    double text_width_;
    Point corner_;
    Canvas canvas_;
    std::vector<Point> labelled_;
    bool has_links_ = false;
    bool has_protected_ = false;
    bool has_own_station_ = false;
};

} // namespace

std::string map_picture_png(const MapLayer& layer, const std::string& credit, const std::vector<NamedPlace>& places) {
    return Picture(layer, credit).draw(places);
}

} // namespace rikaku
