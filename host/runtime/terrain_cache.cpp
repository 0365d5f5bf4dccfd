#include "rikaku/host/runtime/terrain_cache.hpp"

#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/terrain/terrain_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

namespace rikaku {
namespace {

/// Any write to the file changes this, even one that sets its time back. So does a copy put in its place.
std::string stamp_of(const std::filesystem::path& file) {
    struct stat status{};
    stat(file.c_str(), &status);
    return fmt::format("{} {} {} {}.{} {}.{}\n", std::filesystem::absolute(file).string(), status.st_ino,
                       status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_sec,
                       status.st_ctim.tv_nsec);
}

std::filesystem::path cache_folder_of(const StudyOptions& options) {
    const char* const named = std::getenv("RIKAKU_TERRAIN_CACHE"); // NOLINT(concurrency-mt-unsafe): nothing sets it.
    return options.terrain_cache.empty() && named != nullptr ? named : options.terrain_cache;
}

} // namespace

Terrain load_or_recall_terrain(const TerrainSources& sources, const StudyArea& area, const StudyOptions& options) {
    const std::filesystem::path folder = cache_folder_of(options);
    if (folder.empty() || sources.ground.empty()) {
        return load_terrain(sources, area);
    }
    const TerrainRecipe recipe = recipe_of(sources, area);
    std::string key = version() + recipe.settings;
    for (const std::filesystem::path& file : recipe.files) {
        key += stamp_of(file);
    }
    const std::filesystem::path file = folder / (sha256_of(key).substr(0, 32) + ".terrain");
    if (std::error_code ignored; std::filesystem::exists(file, ignored)) {
        try {
            return map_terrain(file, true);
        } catch (const MachineError& error) {
            options.observer.report(finding("terrain_cache.damaged", error.what()));
        }
    }
    Terrain terrain = load_terrain(sources, area);
    try {
        std::filesystem::create_directories(folder);
        PendingFile pending(file);
        write_terrain(terrain, [&](std::string_view bytes) { pending.append(bytes); });
        pending.commit();
    } catch (const std::runtime_error& error) {
        options.observer.report(finding("terrain_cache.unwritten", error.what()));
    }
    return terrain;
}

LoadedScenario load_study(CheckedScenario checked, const std::vector<StudyArea::End>& more,
                          const StudyOptions& options) {
    LoadedScenario study(std::move(checked), more, [&](const TerrainSources& sources, const StudyArea& area) {
        return load_or_recall_terrain(sources, area, options);
    });
    options.observer.report(study.terrain().warnings);
    return study;
}

} // namespace rikaku
