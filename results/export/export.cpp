#include "rikaku/results/export/export.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/export/map_picture.hpp"
#include "rikaku/results/export/map_raster.hpp"
#include "rikaku/results/export/result_charts.hpp"
#include "rikaku/results/export/summary_tables.hpp"
#include "rikaku/results/export/tables.hpp"
#include "rikaku/results/export/zones.hpp"
#include "rikaku/results/pending_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rikaku {
namespace {

std::vector<std::string> member_names(const StoredResult& result, const std::string& group, int dimensions) {
    std::vector<std::string> names;
    for (const StoredResult::Member& member : result.members(group)) {
        if (member.dimensions == dimensions) {
            names.push_back(member.name);
        }
    }
    return names;
}

void require_one_of(const StoredResult& result, std::string_view what, const std::string& name,
                    const std::vector<std::string>& names) {
    if (std::ranges::count(names, name) == 0) {
        result.refuse(fmt::format("it has no {} \"{}\"; the choices are {}", what, name, fmt::join(names, ", ")));
    }
}

/// A map of sources has no margin. Its `usual` layer stands in for that.
MapLayer chosen_layer(const StoredResult& result, const ExportOptions& options, const char* usual) {
    if (!options.variant.empty()) {
        if (!result.has("/variants")) {
            result.refuse("it has no variants; they come from rikaku whatif");
        }
        require_one_of(result, "variant", options.variant, member_names(result, "/variants", 0));
    }
    const std::string group = MapLayer::maps_of(options.variant);
    const std::vector<std::string> maps = member_names(result, group, 0);
    std::string map = options.map;
    if (map.empty()) {
        // The overview is written last, so this is the scenario's one map if it has any.
        if (maps.empty() || maps.size() > (options.variant.empty() ? 2 : 1)) {
            result.refuse(fmt::format("choose a map with --map; the choices are {}", fmt::join(maps, ", ")));
        }
        map = maps.front();
    }
    require_one_of(result, "map", map, maps);
    std::string layer = options.layer;
    if (layer.empty()) {
        layer = result.text_attribute(group + "/" + map, "kind") == "sources" ? usual : "margin_db";
    }
    require_one_of(result, "layer", layer, member_names(result, group + "/" + map, 2));
    return {&result, map, layer, result.frame(group + "/" + map), options.variant};
}

std::string export_raster(const StoredResult& result, const std::filesystem::path& output, bool as_picture,
                          const ExportOptions& options) {
    if (!options.table.empty()) {
        throw InputError(output.string() +
                         ": a table cannot be a raster; end the name in .csv, .xlsx, .geojson, .gpkg or .kml");
    }
    const MapLayer layer = chosen_layer(result, options, "mean_i_n_db");
    if (as_picture) {
        write_whole_file(output, map_picture_png(layer, options.credit, options.places));
    } else {
        write_cloud_optimised_geotiff(layer, output);
    }
    return fmt::format("{} of the map {}", layer.name, layer.map);
}

std::vector<std::string> tables_with_shapes(const StoredResult& result) {
    std::vector<std::string> tables{"links", "protected", "pairs"};
    if (result.has("/replan")) {
        tables.emplace_back("changes");
    }
    if (result.has("/modulations")) {
        tables.emplace_back("modulations");
    }
    return tables;
}

/// One of the summary's tables, or a re-plan's work lists.
std::string export_plain(const StoredResult& result, const std::filesystem::path& output,
                         const ExportOptions& options) {
    if (!(options.map + options.layer + options.variant).empty() ||
        (!options.by.empty() && options.table != "changes")) {
        throw InputError(output.string() +
                         ": a table cannot go with a map or a variant, and --by goes with --table changes");
    }
    const std::vector<PlainTable> all = summary_tables(result);
    std::vector<std::string> names = tables_with_shapes(result);
    std::ranges::transform(all, std::back_inserter(names), &PlainTable::name);
    require_one_of(result, "table", options.table, names);
    std::vector<PlainTable> tables = options.by.empty()
                                         ? std::vector{*std::ranges::find(all, options.table, &PlainTable::name)}
                                         : work_lists(result, options.by);
    if (options.table != all.front().name) {
        tables.push_back(all.front());
    }
    write_plain_tables(output, tables);
    return fmt::format("{} ({} rows)", options.table, tables.front().rows());
}

std::string export_chart(const StoredResult& result, const std::filesystem::path& output, std::string_view ending,
                         const ExportOptions& options) {
    constexpr std::array<std::string_view, 3> endings{".png", ".svg", ".pdf"};
    const auto* const found = std::ranges::find(endings, ending);
    if (found == endings.end() || !(options.map + options.layer + options.table + options.by).empty()) {
        throw InputError(output.string() + ": a chart needs a file of its own, ending in .png, .svg or .pdf");
    }
    Chart chart = chart_of(result, options.language == "ja", options.variant);
    chart.note += " " + options.credit;
    write_whole_file(output, chart_bytes(chart, PictureFormat(found - endings.begin())));
    return "the chart";
}

std::string export_vectors(const StoredResult& result, const std::filesystem::path& output, const VectorFormat& format,
                           const ExportOptions& options) {
    const GdalScope gdal;
    VectorFile file(format);
    std::string what;
    if (!options.map.empty() || !options.layer.empty() || !options.variant.empty()) {
        if (!format.has_geometry || !options.table.empty()) {
            throw InputError(output.string() +
                             ": a map needs a file of its own, ending in .tif, .png, .geojson, .gpkg or .kml");
        }
        what = add_zone(file, chosen_layer(result, options, "exclusion"));
    } else {
        std::vector<std::string> tables =
            options.table.empty() ? tables_with_shapes(result) : std::vector{options.table};
        tables.resize(format.has_layers ? tables.size() : 1);
        for (const std::string& table : tables) {
            what += fmt::format("{}{} ({} rows)", what.empty() ? "" : ", ", table, add_table(file, result, table));
        }
        if (format.ending == ".xlsx") {
            std::vector<PlainTable> more = summary_tables(result);
            more.resize(options.table.empty() ? more.size() : 1);
            std::ranges::for_each(more, [&](const PlainTable& table) { file.add(table); });
            what += " and the summary";
        }
    }
    write_whole_file(output, file.finish());
    return what;
}

} // namespace

std::string export_result(const std::filesystem::path& result, const std::filesystem::path& output,
                          const ExportOptions& options) {
    const std::string ending = CPLString(output.extension().string()).tolower();
    const VectorFormat* const format = vector_format_for(ending);
    if (options.language != "en" && options.language != "ja") {
        throw InputError("the language \"" + options.language + "\" is not known; write en or ja");
    }
    if (!options.chart && format == nullptr && ending != ".png" && ending != ".tif" && ending != ".tiff") {
        throw InputError(output.string() + ": the ending names no format; the choices are .tif, .png, .geojson, .gpkg, "
                                           ".kml, .csv and .xlsx, and with --chart .svg and .pdf");
    }
    const StoredResult stored(result);
    if (std::error_code ignored; std::filesystem::equivalent(result, output, ignored)) {
        stored.refuse("the export would replace the result itself; choose another path");
    }
    check_writable(output);
    if (options.chart) {
        return export_chart(stored, output, ending, options);
    }
    if (!options.by.empty() ||
        (!options.table.empty() && std::ranges::count(tables_with_shapes(stored), options.table) == 0)) {
        return export_plain(stored, output, options);
    }
    return format != nullptr ? export_vectors(stored, output, *format, options)
                             : export_raster(stored, output, ending == ".png", options);
}

} // namespace rikaku
