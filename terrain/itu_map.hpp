#pragma once

// The ITU-R's digital maps of the climate. Each is a text file with one line of numbers for each latitude. The file
// does not say where its points lie, so that follows from the quantity.

#include "rikaku/kernels/grid/grid_frame.hpp"

#include <filesystem>
#include <string_view>
#include <vector>

namespace rikaku {

struct ItuLayout {
    std::string_view file_name;      ///< As the ITU ships it.
    std::string_view latitudes_name; ///< The file beside it that holds each point's latitude.
    int rows;
    double west_deg;
    bool begins_north;

    int columns() const { return 2 * rows - 1; }
    double points_per_deg() const { return (rows - 1) / 180.0; }
};

namespace itu {

inline constexpr ItuLayout delta_n{"DN50.TXT", "LAT.TXT", 121, 0, true};                    ///< P.452
inline constexpr ItuLayout n0{"N050.TXT", "LAT.TXT", 121, 0, true};                         ///< P.452
inline constexpr ItuLayout rain_rate{"R001.TXT", "LAT_R001.TXT", 1441, -180, false};        ///< P.837-7
inline constexpr ItuLayout log_k{"LogK.csv", "LatitudeQuarterDegree.csv", 721, -180, true}; ///< P.530-18
inline constexpr ItuLayout dn75{"dN75.csv", "LatitudeQuarterDegree.csv", 721, -180, true};  ///< P.530-18

} // namespace itu

/// The whole Earth, row by row from the north. The last column lies where the first does.
struct ItuMap {
    std::filesystem::path file;
    GridFrame frame;
    std::vector<float> values;
};

/// Whether a file is to be read as such a map, or as a zip file that holds one, and not as a raster.
bool is_itu_map(const std::filesystem::path& file);

/// Throws InputError if the file has another shape, or holds anything but numbers.
ItuMap read_itu_map(const std::filesystem::path& file, const ItuLayout& layout);

} // namespace rikaku
