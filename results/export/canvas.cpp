#include "rikaku/results/export/canvas.hpp"

#include "rikaku/gis/bundled_data.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/html.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <fmt/format.h>
#include <fontconfig/fontconfig.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

namespace rikaku {
namespace {

cairo_status_t append_bytes(void* to, const unsigned char* data, unsigned size) {
    static_cast<std::string*>(to)->append(data, data + size);
    return CAIRO_STATUS_SUCCESS;
}

cairo_surface_t* new_surface(int width, int height, PictureFormat format, std::string* bytes) {
    if (format == PictureFormat::png) {
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    }
    return (format == PictureFormat::svg ? cairo_svg_surface_create_for_stream
                                         : cairo_pdf_surface_create_for_stream)(append_bytes, bytes, width, height);
}

std::string svg_text(PangoLayout* layout, Point at, const TextStyle& style) {
    const char* const anchor = std::array{"start", "middle", "end"}[std::lround(2 * style.anchor)];
    const std::unique_ptr<PangoLayoutIter, decltype(&pango_layout_iter_free)> lines(pango_layout_get_iter(layout),
                                                                                    pango_layout_iter_free);
    std::string svg;
    for (bool goes_on = true; goes_on; goes_on = pango_layout_iter_next_line(lines.get()) != 0) {
        const PangoLayoutLine* const line = pango_layout_iter_get_line_readonly(lines.get());
        svg += fmt::format(
            R"(<text x="{:.1f}" y="{:.1f}" font-family="sans-serif" font-size="{:g}" font-weight="{}" text-anchor="{}" fill="#1a1a1a">{}</text>)"
            "\n",
            at.x, at.y + double(pango_layout_iter_get_baseline(lines.get())) / PANGO_SCALE, style.size,
            style.bold ? "bold" : "normal", anchor,
            xml_text(std::string_view(pango_layout_get_text(layout) + line->start_index, line->length)));
    }
    return svg;
}

/// A self-contained wheel draws with its own fonts, since the system may have none.
void use_bundled_fonts() {
    if (const auto folder = bundled_data("fonts")) {
        FcConfig* const config = FcConfigCreate();
        FcConfigParseAndLoad(config, reinterpret_cast<const FcChar8*>((*folder / "fonts.conf").c_str()), FcTrue);
        FcConfigAppFontAddDir(config, reinterpret_cast<const FcChar8*>(folder->c_str()));
        FcConfigSetCurrent(config);
        FcConfigDestroy(config);
    }
}

} // namespace

Canvas::Canvas(int width, int height, PictureFormat format)
    : format_(format), surface_(new_surface(width, height, format, bytes_.get()), cairo_surface_destroy),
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
    static std::once_flag once;
    std::call_once(once, use_bundled_fonts);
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

    if (format_ == PictureFormat::svg) {
        svg_texts_ += svg_text(layout.get(), at, style);
        return height;
    }
    cairo_new_path(pen_.get());
    cairo_move_to(pen_.get(), at.x - style.anchor * width, at.y);
    if (format_ == PictureFormat::pdf) {
        use(ink);
        pango_cairo_show_layout(pen_.get(), layout.get());
        return height;
    }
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

std::string Canvas::bytes() const {
    const cairo_status_t written = format_ == PictureFormat::png
                                       ? cairo_surface_write_to_png_stream(surface_.get(), append_bytes, bytes_.get())
                                       : CAIRO_STATUS_SUCCESS;
    cairo_surface_finish(surface_.get());
    for (const cairo_status_t status : {cairo_status(pen_.get()), written, cairo_surface_status(surface_.get())}) {
        if (status != CAIRO_STATUS_SUCCESS) {
            throw MachineError(std::string("cannot draw the picture: ") + cairo_status_to_string(status));
        }
    }
    return format_ == PictureFormat::svg ? std::string(*bytes_).insert(bytes_->rfind("</svg>"), svg_texts_) : *bytes_;
}

} // namespace rikaku
