#include "rikaku/results/export/canvas.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <pango/pangocairo.h>

#include <algorithm>
#include <cmath>

namespace rikaku {

Canvas::Canvas(int width, int height)
    : surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height), cairo_surface_destroy),
      pen_(cairo_create(surface_.get()), cairo_destroy) {
    use(paper);
    cairo_paint(pen_.get());
    cairo_set_line_join(pen_.get(), CAIRO_LINE_JOIN_ROUND);
}

void Canvas::use(Colour colour, double opacity) {
    cairo_set_source_rgba(pen_.get(), colour.red, colour.green, colour.blue, opacity);
}

void Canvas::trace(const std::vector<Point>& points) {
    cairo_new_path(pen_.get());
    for (const Point point : points) {
        cairo_line_to(pen_.get(), point.x, point.y);
    }
}

void Canvas::image(Point corner, int width, const std::vector<Colour>& pixels) {
    std::vector<std::uint32_t> words(pixels.size());
    std::ranges::transform(pixels, words.begin(), [](Colour colour) {
        const auto byte = [](double level) {
            return static_cast<std::uint32_t>(std::lround(255 * std::clamp(level, 0.0, 1.0)));
        };
        return (byte(colour.red) << 16U) | (byte(colour.green) << 8U) | byte(colour.blue);
    });
    cairo_surface_t* const source =
        cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(words.data()), CAIRO_FORMAT_RGB24, width,
                                            static_cast<int>(pixels.size()) / width, 4 * width);
    cairo_set_source_surface(pen_.get(), source, corner.x, corner.y);
    cairo_paint(pen_.get());
    use(ink);
    cairo_surface_destroy(source);
}

void Canvas::line(const std::vector<Point>& points, Colour colour, double width, double opacity) {
    trace(points);
    use(colour, opacity);
    cairo_set_line_width(pen_.get(), width);
    cairo_stroke(pen_.get());
}

void Canvas::shape(const std::vector<Point>& points, Colour fill, Colour outline) {
    trace(points);
    cairo_close_path(pen_.get());
    use(fill);
    cairo_fill_preserve(pen_.get());
    use(outline);
    cairo_set_line_width(pen_.get(), 1);
    cairo_stroke(pen_.get());
}

void Canvas::box(Point corner, Point size, Colour fill, Colour outline) {
    shape(
        {corner, {corner.x + size.x, corner.y}, {corner.x + size.x, corner.y + size.y}, {corner.x, corner.y + size.y}},
        fill, outline);
}

double Canvas::text(Point at, const std::string& words, const TextStyle& style) {
    const std::unique_ptr<PangoLayout, decltype(&g_object_unref)> layout(pango_cairo_create_layout(pen_.get()),
                                                                         g_object_unref);
    PangoFontDescription* const font = pango_font_description_from_string(style.bold ? "sans bold" : "sans");
    pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
    pango_layout_set_font_description(layout.get(), font);
    pango_font_description_free(font);
    pango_layout_set_width(layout.get(), style.width > 0 ? static_cast<int>(style.width * PANGO_SCALE) : -1);
    pango_layout_set_text(layout.get(), words.c_str(), -1);
    int width = 0;
    int height = 0;
    pango_layout_get_pixel_size(layout.get(), &width, &height);

    cairo_new_path(pen_.get());
    cairo_move_to(pen_.get(), at.x - style.anchor * width, at.y);
    pango_cairo_layout_path(pen_.get(), layout.get());
    if (style.halo) {
        use(paper, 0.9);
        cairo_set_line_width(pen_.get(), 4);
        cairo_stroke_preserve(pen_.get());
    }
    use(ink);
    cairo_fill(pen_.get());
    return height;
}

void Canvas::clip(Point corner, Point size) {
    cairo_rectangle(pen_.get(), corner.x, corner.y, size.x, size.y);
    cairo_clip(pen_.get());
}

void Canvas::unclip() { cairo_reset_clip(pen_.get()); }

std::string Canvas::png() const {
    std::string bytes;
    const auto append = [](void* to, const unsigned char* data, unsigned size) {
        static_cast<std::string*>(to)->append(data, data + size);
        return CAIRO_STATUS_SUCCESS;
    };
    for (const cairo_status_t status :
         {cairo_status(pen_.get()), cairo_surface_write_to_png_stream(surface_.get(), append, &bytes)}) {
        if (status != CAIRO_STATUS_SUCCESS) {
            throw MachineError(std::string("cannot draw the picture: ") + cairo_status_to_string(status));
        }
    }
    return bytes;
}

} // namespace rikaku
