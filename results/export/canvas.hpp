#pragma once

#include "rikaku/results/export/picture_format.hpp"

#include <cairo.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace rikaku {

struct Colour {
    double red, green, blue;

    static constexpr Colour of(std::uint32_t rgb) {
        return {double(rgb >> 16U) / 255, double((rgb >> 8U) & 0xFFU) / 255, double(rgb & 0xFFU) / 255};
    }
};

inline constexpr Colour ink = Colour::of(0x1A1A1A);
inline constexpr Colour paper = Colour::of(0xFFFFFF);

struct Point {
    double x, y;
};

struct TextStyle {
    double size = 14;
    double anchor = 0; ///< 0 puts the text's left end at the point, 0.5 its middle and 1 its right end.
    bool bold = false;
    bool halo = false;
    double width = 0; ///< If given, the text wraps there.
};

/// A white picture to draw on, in pixels from its top left.
class Canvas {
public:
    Canvas(int width, int height, PictureFormat format = PictureFormat::png);

    void image(Point corner, int width, const std::vector<Colour>& pixels);
    void line(const std::vector<Point>& points, Colour colour, double width, double opacity = 1);
    /// Filled, with a thin outline.
    void shape(const std::vector<Point>& points, Colour fill, Colour outline);
    void box(Point corner, Point size, Colour fill, Colour outline);
    /// The point is at the text's top. Gives its height.
    double text(Point at, const std::string& words, const TextStyle& style);

    void clip(Point corner, Point size);
    void unclip();

    /// The file. Nothing can be drawn afterwards.
    std::string bytes() const;

private:
    void trace(const std::vector<Point>& points);
    void use(Colour colour, double opacity = 1);

    PictureFormat format_;
    std::unique_ptr<std::string> bytes_ = std::make_unique<std::string>(); ///< The surface writes to it.
    std::string svg_texts_; ///< Cairo would turn them into outlines, which no one can edit.
    std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface_;
    std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen_;
};

} // namespace rikaku
