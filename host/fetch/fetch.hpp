#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/kernels/grid/bounds.hpp"

namespace rikaku {

struct FetchOptions {
    std::string source = "auto"; ///< "gsi", "skadi", or "auto" for GSI's tiles inside Japan.
    std::string address;         ///< In place of the source's own.
    int zoom = 12;               ///< Of GSI's tiles.
    std::filesystem::path cache; ///< If empty, rikaku/terrain in the user's cache folder.
    double requests_per_second = 5;
    int retries = 5;
    double first_wait_seconds = 1; ///< It doubles with each retry.
    bool keeps_depressions = false;
    Observer observer;
};

struct FetchedTerrain {
    std::string source;
    std::string credit;
    Bounds bounds;
    std::filesystem::path cache;
    int columns = 0;
    int rows = 0;
    std::size_t tiles = 0;
    std::size_t tiles_cached = 0; ///< Those that needed no request.
    std::size_t sea_tiles = 0;    ///< Those that the server does not have.
};

/// Downloads the tiles of a box into the cache, and writes them as one GeoTIFF. Throws InputError or MachineError.
FetchedTerrain fetch_terrain(const Bounds& bounds, const std::filesystem::path& output, const FetchOptions& options);

/// The box around a scenario's stations and maps, with the margin in which the coast is looked for. Its terrain need
/// not exist yet.
Bounds scenario_extent(const std::filesystem::path& scenario, const std::vector<std::string>& overrides = {});

} // namespace rikaku
