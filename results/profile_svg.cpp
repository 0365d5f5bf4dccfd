#include "rikaku/results/explanation.hpp"
#include "rikaku/results/html.hpp"
#include "rikaku/results/round_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <ranges>

namespace rikaku {
namespace {

class ProfileDrawing {
public:
    ProfileDrawing(const PathDrawing& path, const ProfileWords& words)
        : words_(&words), path_(&path), length_km_(path_->samples.back().x_km) {
        double low_m = infinity;
        double high_m = -infinity;
        for (const Sample& sample : path_->samples) {
            low_m =
                std::min({low_m, sample.ground_m + bulge_m(sample.x_km), ray_m(sample.x_km) - fresnel_m(sample.x_km)});
            high_m =
                std::max({high_m, sample.top_m + bulge_m(sample.x_km), ray_m(sample.x_km) + fresnel_m(sample.x_km)});
        }
        // Sea level is kept in view unless that would squeeze the path into a corner.
        low_m = low_m > 0 && low_m < 2 * (high_m - low_m) ? 0 : low_m;
        height_step_m_ = round_step((high_m - low_m) / 7);
        low_m_ = floor(low_m / height_step_m_) * height_step_m_;
        high_m_ = std::ceil((high_m + 0.05 * (high_m - low_m)) / height_step_m_) * height_step_m_;
    }

    std::string svg() {
        const std::string title = xml_text(words_->title);
        svg_ = fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="1100" height="590" viewBox="0 0 1100 590" font-family="sans-serif" font-size="14">)"
            "\n<title>{}</title>\n"
            R"(<rect width="1100" height="590" fill="white"/><clipPath id="plot"><rect x="{}" y="{}" width="{}" height="{}"/></clipPath>)"
            "\n",
            title, left, top, right - left, bottom - top);
        label(left, 30, title, R"(font-size="20" font-weight="bold")");
        label(left, 54, xml_text(words_->subtitle));
        axes();
        svg_ += "<g clip-path=\"url(#plot)\">\n";
        ground();
        svg_ += "</g>\n";
        rays();
        key();
        return svg_ + "</svg>\n";
    }

private:
    using Sample = PathDrawing::Sample;
    using Height = std::function<double(const Sample&)>;

    static constexpr double left = 80;
    static constexpr double right = 1060;
    static constexpr double top = 90;
    static constexpr double bottom = 490;
    static constexpr std::string_view ground_style = R"(fill="#c9b896" stroke="#6b5b3e" stroke-width="0.7")";
    static constexpr std::string_view clutter_style = R"(fill="#6fa36b")";
    static constexpr std::string_view bulge_style = R"(fill="#bdbab3")";
    static constexpr std::string_view fresnel_style = R"(fill="#0072b2" fill-opacity="0.25")";
    static constexpr std::string_view sea_style = R"(stroke="#56b4e9" stroke-width="5")";
    static constexpr std::string_view ray_style = R"(stroke="#0072b2" stroke-width="1.3")";
    static constexpr std::string_view horizon_style = R"(stroke="#d55e00" stroke-width="1.5" stroke-dasharray="6 4")";

    std::string say(const char* english, const char* japanese) const {
        return words_->is_japanese ? japanese : english;
    }
    double bulge_m(double x_km) const { return 500 * x_km * (length_km_ - x_km) / path_->radius_km; }
    double ray_m(double x_km) const { return blend(path_->tx_m, path_->rx_m, x_km / length_km_); }
    double fresnel_m(double x_km) const {
        return sqrt(max(0.0, 1000 * path_->wavelength_m * x_km * (length_km_ - x_km) / length_km_));
    }
    double x_of(double x_km) const { return blend(left, right, x_km / length_km_); }
    double y_of(double height_m) const { return blend(bottom, top, (height_m - low_m_) / (high_m_ - low_m_)); }

    void label(double x, double y, const std::string& text, std::string_view style = "") {
        svg_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, text);
    }

    void line(double x1, double y1, double x2, double y2, std::string_view style) {
        svg_ +=
            fmt::format("<line x1=\"{:.1f}\" y1=\"{:.1f}\" x2=\"{:.1f}\" y2=\"{:.1f}\" {}/>\n", x1, y1, x2, y2, style);
    }

    /// The area between two curves.
    void band(std::string_view id, const Height& upper, const Height& lower, std::string_view style) {
        std::string points;
        const auto add = [&](const Sample& sample, const Height& height) {
            points += fmt::format("{:.1f},{:.1f} ", x_of(sample.x_km), y_of(height(sample)));
        };
        std::ranges::for_each(path_->samples, [&](const Sample& sample) { add(sample, upper); });
        std::ranges::for_each(std::views::reverse(path_->samples), [&](const Sample& sample) { add(sample, lower); });
        svg_ += fmt::format("<polygon id=\"{}\" points=\"{}\" {}/>\n", id, points, style);
    }

    void axes() {
        for (int i = 0; low_m_ + i * height_step_m_ <= high_m_ + height_step_m_ / 2; ++i) {
            const double y = y_of(low_m_ + i * height_step_m_);
            line(left - 5, y, right, y, R"(stroke="#ddd")");
            label(left - 9, y + 5, fmt::format("{:g}", low_m_ + i * height_step_m_), R"(text-anchor="end")");
        }
        const double step_km = round_step(length_km_ / 12);
        for (int i = 0; i * step_km <= length_km_; ++i) {
            line(x_of(i * step_km), bottom, x_of(i * step_km), bottom + 5, R"(stroke="#222")");
            label(x_of(i * step_km), bottom + 21, fmt::format("{:g}", i * step_km), R"(text-anchor="middle")");
        }
        label((left + right) / 2, bottom + 44, xml_text(words_->distance_axis), R"(text-anchor="middle")");
        label(-(top + bottom) / 2, 22, say("Height with the Earth's bulge, m", "地球の丸みを含む高さ（m）"),
              R"x(text-anchor="middle" transform="rotate(-90)")x");
    }

    void ground() {
        const Height floor_m = [&](const Sample&) { return low_m_; };
        const Height ground_m = [&](const Sample& sample) { return sample.ground_m + bulge_m(sample.x_km); };
        band(
            "cover", [&](const Sample& sample) { return sample.top_m + bulge_m(sample.x_km); }, ground_m,
            clutter_style);
        band("ground", ground_m, floor_m, ground_style);
        band(
            "bulge",
            [&](const Sample& sample) { return max(low_m_, min(0.0, sample.ground_m) + bulge_m(sample.x_km)); },
            floor_m, bulge_style);
        for (std::size_t i = 1; i < path_->samples.size(); ++i) {
            const Sample& from = path_->samples[i - 1];
            const Sample& to = path_->samples[i];
            if (from.is_sea && to.is_sea) {
                line(x_of(from.x_km) - 0.3, y_of(ground_m(from)) + 2, x_of(to.x_km) + 0.3, y_of(ground_m(to)) + 2,
                     sea_style);
            }
        }
    }

    void rays() {
        band(
            "fresnel", [&](const Sample& s) { return ray_m(s.x_km) + fresnel_m(s.x_km); },
            [&](const Sample& s) { return ray_m(s.x_km) - fresnel_m(s.x_km); }, fresnel_style);
        line(left, y_of(path_->tx_m), right, y_of(path_->rx_m), fmt::format("id=\"ray\" {}", ray_style));
        end(left, path_->tx_m, path_->samples.front(), path_->tx_horizon_km);
        end(right, path_->rx_m, path_->samples.back(), path_->rx_horizon_km);
        label(left, top - 8, xml_text(words_->left_end));
        label(right, top - 8, xml_text(words_->right_end), R"(text-anchor="end")");
    }

    /// A mast, and its horizon.
    void end(double x, double antenna_m, const Sample& foot, double horizon_km) {
        const Sample& edge =
            *std::ranges::min_element(path_->samples, {}, [&](const Sample& s) { return abs(s.x_km - horizon_km); });
        const double edge_y = y_of(edge.ground_m + bulge_m(edge.x_km));
        if (!path_->in_sight) {
            line(x, y_of(antenna_m), x_of(edge.x_km), edge_y, horizon_style);
        }
        line(x, y_of(foot.ground_m), x, y_of(antenna_m), R"(stroke="#222" stroke-width="3")");
        svg_ += fmt::format("<circle cx=\"{}\" cy=\"{:.1f}\" r=\"4\" fill=\"#222\"/>\n"
                            "<circle class=\"horizon\" cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"4.5\" fill=\"white\" "
                            "stroke=\"#d55e00\" stroke-width=\"2\"/>\n",
                            x, y_of(antenna_m), x_of(edge.x_km), edge_y);
    }

    void key() {
        constexpr double y = bottom + 74;
        double x = left;
        const auto entry = [&](const std::string& name, std::string_view style, bool is_area) {
            if (is_area) {
                svg_ += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"24\" height=\"12\" {}/>\n", x, y - 6, style);
            } else {
                line(x, y, x + 24, y, style);
            }
            label(x + 30, y + 5, name);
            x += 52 + (words_->is_japanese ? 4.8 : 7.3) * double(name.size());
        };
        entry(say("ray", "直接波"), ray_style, false);
        entry(say("first Fresnel zone", "第1フレネルゾーン"), fresnel_style, true);
        if (path_->in_sight) {
            svg_ += fmt::format(
                "<circle cx=\"{}\" cy=\"{}\" r=\"4.5\" fill=\"white\" stroke=\"#d55e00\" stroke-width=\"2\"/>\n",
                x + 12, y);
        }
        entry(path_->in_sight ? say("least clear point", "余裕が最小の点") : say("to the horizons", "見通し限界まで"),
              path_->in_sight ? "" : horizon_style, false);
        entry(say("ground", "地面"), ground_style, true);
        entry(say("Earth's bulge", "地球の丸み"), bulge_style, true);
        if (std::ranges::any_of(path_->samples, [](const Sample& s) { return s.top_m > s.ground_m; })) {
            entry(say("cover", "地物"), clutter_style, true);
        }
        if (std::ranges::any_of(path_->samples, &Sample::is_sea)) {
            entry(say("sea", "海"), sea_style, false);
        }
    }

    const ProfileWords* words_;
    const PathDrawing* path_;
    double length_km_;
    double height_step_m_ = 0;
    double low_m_ = 0;
    double high_m_ = 0;
    std::string svg_;
};

} // namespace

std::string profile_svg(const PathDrawing& path, const ProfileWords& words) {
    return ProfileDrawing(path, words).svg();
}

std::string profile_svg(const Explanation& explanation) {
    return profile_svg(explanation.path, {fmt::format("{} into {}", explanation.interferer, explanation.victim),
                                          explanation.verdict, explanation.interferer + " transmits",
                                          explanation.victim + " receives", "Distance from the interferer, km"});
}

} // namespace rikaku
