#pragma once

#include "rikaku/host/run.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/terrain/field.hpp"
#include "rikaku/terrain/terrain.hpp"

namespace rikaku {

/// A scenario in which no fault was found, with its rasters located but not yet read.
struct CheckedScenario {
    Scenario scenario;
    TerrainSources terrain;
    RasterSet delta_n;
    RasterSet n0;
    std::vector<std::string> warnings;

    /// Every file that it names, each with its role.
    std::vector<std::pair<std::string, std::filesystem::path>> input_files() const;
};

/// Does all the checks that are quick. Throws one InputError that lists every fault.
CheckedScenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The same, and that `output` can be written and is none of the inputs. Warnings go to the observer.
CheckedScenario check_study(const std::filesystem::path& file, const std::optional<std::filesystem::path>& output,
                            const StudyOptions& options);

/// A scenario with its terrain and climate in memory.
class Study {
public:
    explicit Study(CheckedScenario checked);

    const CheckedScenario& inputs() const { return inputs_; }
    const Scenario& scenario() const { return inputs_.scenario; }
    const StudyArea& area() const { return area_; }
    const Terrain& terrain() const { return terrain_; }
    Environment environment() const { return {terrain_.view(), delta_n_.view(), n0_.view(), area_.centre_lon_deg()}; }

private:
    CheckedScenario inputs_;
    StudyArea area_;
    Field delta_n_;
    Field n0_;
    Terrain terrain_;
};

} // namespace rikaku
