#include "rikaku/gis/gsi_gml.hpp"

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/gis/raster_names.hpp"

#include <cpl_minixml.h>
#include <fmt/format.h>

#include <charconv>
#include <sstream>

namespace rikaku {
namespace {

constexpr double most_gml_cells = 4e6; // GSI's largest tiles have 843,750.
constexpr std::ptrdiff_t most_gml_tags = 10'000;

class GmlReader {
public:
    GmlReader(const std::string& text, std::string file) : file_(std::move(file)), tree_(nullptr) {
        if (std::ranges::count(text, '<') > most_gml_tags) {
            refuse("it has too many elements for an elevation tile");
        }
        const GdalScope gdal;
        tree_.reset(CPLParseXMLString(text.c_str()));
        if (!tree_) {
            refuse("its XML is damaged or cut short; download it again");
        }
        CPLStripXMLNamespace(tree_.get(), nullptr, TRUE);
    }

    GmlTile place() const {
        const std::string datum = value("boundedBy.Envelope.srsName");
        if (datum.find("jgd20") == std::string::npos) {
            refuse(fmt::format("its datum \"{:.40}\" is not JGD2000 or a later one", datum));
        }
        const auto [south, west] = pair("boundedBy.Envelope.lowerCorner");
        const auto [north, east] = pair("boundedBy.Envelope.upperCorner");
        const auto [last_column, last_row] = pair("gridDomain.Grid.limits.GridEnvelope.high");
        if (south < -90 || north > 90 || north - south < 1e-6 || west < -180 || east > 180 || east - west < 1e-6) {
            refuse("its corners are not latitudes and longitudes of a box");
        }
        if (last_column < 0 || last_row < 0 || (last_column + 1) * (last_row + 1) > most_gml_cells) {
            refuse(fmt::format("its grid is empty, or past the limit of {:g} million cells", most_gml_cells / 1e6));
        }
        return {{south, west, north, east}, to_int(last_column) + 1, to_int(last_row) + 1};
    }

    /// The points may begin after the first cell, and end before the last.
    void fill(GmlTile& tile) const {
        const std::string function = "coverageFunction.GridFunction.";
        if (value(function + "sequenceRule.order", "+x-y") != std::string_view("+x-y")) {
            refuse("its points do not run east from the north-west corner, as GSI's do");
        }
        const auto [column, row] = pair(function + "startPoint");
        if (column < 0 || column >= tile.columns || row < 0 || row >= tile.rows) {
            refuse("its startPoint lies outside its grid");
        }
        tile.heights_m.assign(std::size_t(tile.columns) * tile.rows, gml_no_data_m);
        std::size_t cell = std::size_t(row) * tile.columns + std::size_t(column);
        std::string_view rest = value("rangeSet.DataBlock.tupleList", "");
        for (std::size_t comma = rest.find(','); comma != std::string_view::npos; comma = rest.find(',')) {
            float height_m = 0;
            const char* const last = rest.data() + rest.size();
            const auto [end, error] = std::from_chars(rest.data() + comma + 1, last, height_m);
            if (error != std::errc() || !std::isfinite(height_m) || (end != last && *end > ' ') ||
                cell == tile.heights_m.size()) {
                refuse(fmt::format("its point for cell {} is no height, or lies beyond the grid", cell));
            }
            tile.heights_m[cell++] = height_m == gml_no_data_m && is_sea(rest.substr(0, comma)) ? 0 : height_m;
            rest = {end, last};
        }
    }

private:
    /// The kind 海水面, in UTF-8 or in the Shift_JIS of older files.
    static bool is_sea(std::string_view kind) {
        return kind.ends_with("海水面") || kind.ends_with("\x8A\x43\x90\x85\x96\xCA");
    }

    [[noreturn]] void refuse(const std::string& problem) const {
        throw InputError(fmt::format("{}: cannot read it as one of GSI's elevation tiles: {}", file_, problem));
    }

    const char* value(const std::string& path, const char* otherwise = nullptr) const {
        const char* const found = CPLGetXMLValue(tree_.get(), ("=Dataset.DEM.coverage." + path).c_str(), otherwise);
        if (found == nullptr) {
            refuse("it has no " + path.substr(path.rfind('.') + 1));
        }
        return found;
    }

    std::array<double, 2> pair(const std::string& path) const {
        std::array<double, 2> numbers{};
        if (std::istringstream words(value(path)); !(words >> numbers[0] >> numbers[1])) {
            refuse(fmt::format("its {} is not two numbers", path.substr(path.rfind('.') + 1)));
        }
        return numbers;
    }

    std::string file_;
    CPLXMLTreeCloser tree_;
};

} // namespace

bool has_gsi_name(std::string_view path, std::string_view ending) {
    const std::string name = CPLString(std::string(path.substr(path.rfind('/') + 1))).toupper();
    return name.starts_with("FG-GML-") && name.find("-DEM") != std::string::npos && has_ending(path, ending);
}

GmlTile parse_gsi_gml(const std::string& text, const std::string& file, bool with_heights) {
    const GmlReader reader(text, file);
    GmlTile tile = reader.place();
    if (with_heights) {
        reader.fill(tile);
    }
    return tile;
}

} // namespace rikaku
