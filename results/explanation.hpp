#pragma once

#include <string>
#include <vector>

namespace rikaku {

struct BudgetLine {
    std::string key; ///< Ends in the unit.
    std::string label;
    double value = 0;
    std::string unit;
    std::string note;
};

struct BudgetSection {
    std::string key;
    std::string title;
    std::vector<BudgetLine> lines;
};

/// A path's side view. Heights are above sea level, without the Earth's bulge.
struct PathDrawing {
    struct Sample {
        double x_km;
        double ground_m;
        double top_m;
        bool is_sea;
    };

    std::vector<Sample> samples;
    double tx_m = 0;
    double rx_m = 0;
    double radius_km = 0;
    double wavelength_m = 0;
    bool in_sight = false;
    double tx_horizon_km = 0; ///< From the transmitter, as is the next. In sight, both are the least clear point.
    double rx_horizon_km = 0;
};

/// One pair's budget, line by line.
struct Explanation {
    std::string victim;
    std::string interferer;
    std::string verdict;
    std::vector<std::string> remarks;
    std::vector<BudgetSection> sections;
    double interference_dbm = 0;
    double margin_db = 0;
    PathDrawing path;
    std::string backend;
    std::string hardware;  ///< The instruction set or the device.
    std::string criterion; ///< The one that decides, if the scenario has any.
};

/// The words of a profile's picture.
struct ProfileWords {
    std::string title;
    std::string subtitle;
    std::string left_end;
    std::string right_end;
    std::string distance_axis;
    bool is_japanese = false; ///< The language of the other axis and of the key.
};

std::string profile_svg(const PathDrawing& path, const ProfileWords& words);

/// The profile with the Earth's bulge, the ray, its first Fresnel zone and the horizons.
std::string profile_svg(const Explanation& explanation);

} // namespace rikaku
