// Tells the heights of an elevation product from the masks and previews that come with them.

#include "rikaku/gis/gsi_gml.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/terrain/raster_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <span>
#include <utility>

namespace rikaku {
namespace {

/// The part of a file's name after its last underscore or hyphen, without the ending and in lower case.
std::string last_word_of(const Raster& raster) {
    std::string word = raster.file().stem().string();
    word.erase(0, word.find_last_of("_-.") + 1);
    std::ranges::transform(word, word.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return word;
}

/// By the names that Copernicus DEM, TanDEM-X, ALOS World 3D, ASTER GDEM and ArcticDEM give such layers.
bool is_named_as_side_layer(const Raster& raster) {
    constexpr std::array<std::string_view, 19> words{"edm", "flm", "hem",      "wbm",     "acm",     "ql",  "amp",
                                                     "am2", "cov", "com",      "lsm",     "wam",     "msk", "stk",
                                                     "num", "mad", "matchtag", "bitmask", "datamask"};
    const std::filesystem::path folder = raster.file().parent_path().filename();
    return folder == "AUXFILES" || folder == "PREVIEW" || std::ranges::count(words, last_word_of(raster)) > 0;
}

bool looks_like_side_layer(const Raster& raster) {
    constexpr std::array<std::string_view, 9> words{"mask",    "hillshade", "slope", "aspect", "browse",
                                                    "quality", "error",     "count", "qa"};
    return raster.nature().holds_bytes || std::ranges::count(words, last_word_of(raster)) > 0;
}

/// Of the rasters that one entry names, those that hold heights.
std::vector<Raster> heights_among(std::span<const Raster> rasters, std::vector<Finding>& warnings) {
    std::vector<Raster> kept;
    std::ranges::remove_copy_if(rasters, std::back_inserter(kept), is_named_as_side_layer);
    if (kept.empty()) {
        warnings.push_back(finding("raster_kind.named_as_mask").at({rasters.front().file().string()}));
        return {rasters.begin(), rasters.end()};
    }
    const auto is_heights = std::not_fn(looks_like_side_layer);
    const std::vector<Raster> all = kept;
    const auto is_beside_heights = [&](const Raster& raster) {
        return looks_like_side_layer(raster) && std::ranges::any_of(all, [&](const Raster& other) {
                   return is_heights(other) && other.covers(raster.bounds().centre());
               });
    };
    if (const auto first = std::ranges::find_if(all, is_beside_heights); first != all.end()) {
        const std::size_t count = std::erase_if(kept, is_beside_heights);
        warnings.push_back(finding("raster_left_out", first_and_more(first->file().string(), count)));
    }
    return kept;
}

/// Two layers of one tile have the same place, and only the order of their names says which of them wins.
void warn_of_doubles(const std::vector<Raster>& rasters, std::vector<Finding>& warnings) {
    std::map<std::array<double, 5>, const Raster*> by_place;
    for (const Raster& raster : rasters) {
        const Bounds& box = raster.bounds();
        const auto [first, is_new] =
            by_place.try_emplace({box.south, box.west, box.north, box.east, raster.lattice().rows_per_deg}, &raster);
        // GSI's second survey of a tile is meant to fill the gaps of its first.
        if (!is_new && !has_gsi_name(raster.file().string(), ".xml")) {
            warnings.push_back(
                finding("raster_order.same_ground", first->second->file().string(), raster.file().string()));
            return;
        }
    }
}

} // namespace

std::vector<Finding> RasterSet::keep_heights() {
    std::vector<Finding> warnings;
    std::vector<Raster> kept;
    std::size_t start = 0;
    for (std::size_t& end : entry_ends_) {
        const std::vector<Raster> of_entry = heights_among(std::span(rasters_).subspan(start, end - start), warnings);
        warn_of_doubles(of_entry, warnings);
        kept.insert(kept.end(), of_entry.begin(), of_entry.end());
        start = std::exchange(end, kept.size());
    }
    rasters_ = std::move(kept);
    for (const Raster& raster : rasters_) {
        if (raster.nature().is_picture || raster.nature().has_classes) {
            throw InputError(fmt::format(
                "{}: it has {}, so it holds colours or class codes and not heights; decode Terrain-RGB or Terrarium "
                "tiles with gdal_calc.py, or give land cover as terrain.clutter with terrain.clutter_classes",
                raster.file().string(), raster.nature().is_picture ? "three colour bands" : "a colour table"));
        }
    }
    return warnings;
}

} // namespace rikaku
