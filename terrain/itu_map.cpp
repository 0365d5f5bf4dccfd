#include "rikaku/terrain/itu_map.hpp"

#include "rikaku/gis/archive.hpp"
#include "rikaku/gis/raster_names.hpp"
#include "rikaku/terrain/open_raster.hpp"

#include <fmt/format.h>

#include <charconv>
#include <fstream>

namespace rikaku {
namespace {

constexpr std::size_t most_map_mib = 256;
constexpr std::string_view map_separators = " \t,;\r\"";

bool is_named(std::string_view path, std::string_view name) {
    return EQUAL(std::string(path.substr(path.rfind('/') + 1)).c_str(), std::string(name).c_str());
}

/// GDAL's name for the first file of that name in a zip file, or in the zip files up to two levels within it.
std::optional<std::string> find_packed(const std::filesystem::path& file, std::string_view name) {
    std::vector<std::pair<std::string, int>> archives{{file.string(), 0}};
    for (std::size_t next = 0; next < archives.size(); ++next) {
        const auto [archive, depth] = archives[next];
        const std::string folder = fmt::format("/vsizip/{{{}}}", archive);
        const CPLStringList members(VSIReadDirRecursive(folder.c_str()));
        for (int i = 0; i < members.size(); ++i) {
            std::string path = folder + "/" + members[i];
            if (is_named(path, name)) {
                return path;
            }
            if (depth < 2 && has_ending(path, ".zip")) {
                archives.emplace_back(path, depth + 1);
            }
        }
    }
    return std::nullopt;
}

/// The map's own file in the zip file that the ITU offers, or else the file itself.
std::string locate_map(const std::filesystem::path& file, const ItuLayout& layout) {
    if (has_ending(file.string(), ".zip")) {
        if (const auto found = find_packed(file, layout.file_name)) {
            return *found;
        }
        throw InputError(fmt::format("{}: the archive holds neither a raster nor the ITU's map {}", file.string(),
                                     layout.file_name));
    }
    // Each of the ITU's files has others of the same shape beside it.
    const std::string name = file.filename().string();
    const bool is_other =
        std::ranges::any_of(std::array{itu::delta_n, itu::n0, itu::rain_rate, itu::log_k, itu::dn75},
                            [&](const ItuLayout& other) { return is_named(name, other.file_name); }) ||
        STARTS_WITH_CI(name.c_str(), "lat") || STARTS_WITH_CI(name.c_str(), "lon");
    if (is_other && !is_named(name, layout.file_name)) {
        throw InputError(
            fmt::format("{}: by its name, this map holds another quantity; give {}", file.string(), layout.file_name));
    }
    return std::filesystem::absolute(file).string();
}

/// If the file of latitudes lies beside the map, it has the last word on the order of the rows.
bool begins_north(const std::string& map, const ItuLayout& layout) {
    const std::string folder = map.substr(0, map.rfind('/'));
    const CPLStringList members(VSIReadDir(folder.c_str()));
    for (int i = 0; i < members.size(); ++i) {
        VSILFILE* const latitudes = is_named(members[i], layout.latitudes_name)
                                        ? VSIFOpenL((folder + "/" + members[i]).c_str(), "rb")
                                        : nullptr;
        if (latitudes != nullptr) {
            std::array<char, 64> start{};
            VSIFReadL(start.data(), 1, start.size() - 1, latitudes);
            VSIFCloseL(latitudes);
            if (const double first_deg = CPLAtof(start.data()); abs(first_deg) == 90) {
                return first_deg > 0;
            }
        }
    }
    return layout.begins_north;
}

/// Adds a line's numbers, and gives their count.
int add_numbers(std::string_view line, std::vector<float>& values, const std::filesystem::path& file, int number) {
    int count = 0;
    for (std::size_t at = line.find_first_not_of(map_separators); at != std::string_view::npos; ++count) {
        const std::size_t end = min(line.size(), line.find_first_of(map_separators, at));
        const std::string_view word = line.substr(at, end - at);
        double value = 0;
        const auto [stop, error] =
            std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), word.data() + word.size(), value);
        if (error != std::errc() || stop != word.data() + word.size()) {
            throw InputError(
                fmt::format("{}:{}: entry {} is not a number; the ITU's maps are plain text, and hold nothing "
                            "but numbers",
                            file.string(), number, count + 1));
        }
        values.push_back(float(value));
        at = line.find_first_not_of(map_separators, end);
    }
    return count;
}

} // namespace

bool is_itu_map(const std::filesystem::path& file) {
    if (has_ending(file.string(), ".zip")) {
        const Archive archive(file);
        return std::ranges::none_of(archive.members(), is_raster_name);
    }
    // A raster in a text file states its coordinate system in a file beside it.
    std::error_code ignored;
    return (has_ending(file.string(), ".txt") || has_ending(file.string(), ".csv")) &&
           !exists(std::filesystem::path(file).replace_extension(".prj"), ignored) &&
           !std::filesystem::exists(file.string() + ".aux.xml", ignored);
}

ItuMap read_itu_map(const std::filesystem::path& file, const ItuLayout& layout) {
    const GdalScope gdal;
    const std::string located = locate_map(file, layout);
    const std::string bytes = whole_file(file, located, most_map_mib);
    std::string_view text = bytes;
    text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    const std::string shape =
        fmt::format("the ITU's map {} has {} lines of {} numbers", layout.file_name, layout.rows, layout.columns());
    ItuMap map{file,
               {{90, layout.west_deg}, layout.points_per_deg(), layout.points_per_deg(), layout.columns(), layout.rows},
               {}};
    const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
    for (int number = 1; !text.empty(); ++number) {
        const std::size_t end = min(text.size(), text.find(line_end));
        if (const int count = add_numbers(text.substr(0, end), map.values, file, number);
            count != 0 && count != layout.columns()) {
            throw InputError(
                fmt::format("{}:{}: the line has {} numbers, but {}", file.string(), number, count, shape));
        }
        text.remove_prefix(min(text.size(), end + 1));
    }
    if (const auto rows = std::ssize(map.values) / layout.columns(); rows != layout.rows) {
        throw InputError(fmt::format("{}: the file has {} lines, but {}", file.string(), rows, shape));
    }
    if (!begins_north(located, layout)) {
        std::ranges::reverse(map.values);
        for (auto row = map.values.begin(); row != map.values.end(); row += layout.columns()) {
            std::reverse(row, row + layout.columns());
        }
    }
    return map;
}

} // namespace rikaku
