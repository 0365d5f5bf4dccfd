#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/results/run_result.hpp"
#include "rikaku/scenarios/edits/variant_edit.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/terrain/field.hpp"
#include "rikaku/terrain/terrain.hpp"

namespace rikaku {

/// The files that a scenario reads, each with its role, such as "terrain" or "links".
using InputFiles = std::vector<std::pair<std::string, std::filesystem::path>>;

/// A scenario in which no fault was found, with its rasters located but not yet read.
struct CheckedScenario {
    Scenario scenario;
    TerrainSources terrain;
    RasterSet delta_n;
    RasterSet n0;
    RasterSet rain_rate;
    std::vector<Finding> warnings;
    RasterSet log_k;
    RasterSet dn75;

    /// Every file that it names.
    InputFiles input_files() const;
};

/// Does all the checks that are quick. Throws one InputError that lists every fault.
CheckedScenario check_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides = {},
                               const ReadOptions& options = {});

/// The same for a scenario that has been read, with the faults and warnings of that.
CheckedScenario check_scenario(Scenario read, Faults& faults);

/// Says that a station is outside the terrain, and what may be wrong.
std::string off_terrain_message(const RasterSet& ground, const std::string& who, LatLon place);

/// The same for edits. The rasters must outlive it.
GroundCheck ground_check(const RasterSet& ground);

/// Throws InputError if `output` cannot be written, or is one of the inputs.
void check_output(const CheckedScenario& checked, const std::filesystem::path& output);

/// The same for a link table that a study writes beside its result.
void check_table_output(const CheckedScenario& checked, const std::filesystem::path& table,
                        const std::optional<std::filesystem::path>& result);

/// `check_scenario`, and that `output` can be written and is none of the inputs. Warnings go to the observer.
CheckedScenario check_study(const std::filesystem::path& file, const std::optional<std::filesystem::path>& output,
                            const StudyOptions& options, const std::filesystem::path& new_links = {},
                            bool replaces = false);

/// A link's two ends, each with the longest path that can end there.
std::array<StudyArea::End, 2> ends_of(const LinkSpec& link, const PairSettings& pairs);

/// The ground that the scenario's paths can cross, and those between the further `ends`.
StudyArea area_of(const Scenario& scenario, std::vector<StudyArea::End> ends = {});

/// A scenario with its terrain and climate in memory.
class LoadedScenario {
public:
    using TerrainLoader = std::function<Terrain(const TerrainSources&, const StudyArea&)>;

    /// The terrain is also read for paths between the `more` ends.
    explicit LoadedScenario(CheckedScenario checked, const std::vector<StudyArea::End>& more = {},
                            const TerrainLoader& load = load_terrain);

    const CheckedScenario& inputs() const { return inputs_; }
    const Scenario& scenario() const { return inputs_.scenario; }
    /// For making edits. Whatever they add or move must lie within `area`.
    Scenario& scenario() { return inputs_.scenario; }
    /// Works out the masts of rows that an edit has read with a height above sea level. Throws InputError.
    void work_out_masts(RowEdits& edits) const;
    /// The terrain's height under both ends of every link.
    std::vector<double> ground_heights_m() const;
    /// Stores those heights in the links, so that a rank can place its links without reading the terrain under them.
    void spare_terrain(const std::vector<double>& ground_heights_m);
    const StudyArea& area() const { return area_; }
    const Terrain& terrain() const { return terrain_; }
    Environment environment() const { return {terrain_.view(), delta_n_.view(), n0_.view(), area_.centre_lon_deg()}; }
    /// Nothing if the scenario gives none.
    std::optional<double> rain_rate_mm_h(LatLon place) const {
        return rain_rate_ ? std::optional(rain_rate_->view().at(place)) : std::nullopt;
    }
    /// Log K and dN75, if the scenario gives them.
    std::optional<std::pair<double, double>> multipath_climate(LatLon place) const {
        return log_k_ && dn75_ ? std::optional(std::pair(log_k_->view().at(place), dn75_->view().at(place)))
                               : std::nullopt;
    }

private:
    void work_out_masts(LinkSpec& link, const std::function<Location()>& where, Faults& faults) const;

    CheckedScenario inputs_;
    StudyArea area_;
    Field delta_n_;
    Field n0_;
    std::optional<Field> rain_rate_;
    std::optional<Field> log_k_;
    std::optional<Field> dn75_;
    Terrain terrain_;
};

/// The scenario's skipping rules, with the memory that the options allow a batch.
EngineOptions engine_options_of(const Scenario& scenario, const StudyOptions& options);

/// Opens the back end that the options name, and passes its warnings to their observer.
Backend open_backend_for(const StudyOptions& options);
/// The same with one device, for a study that is too small to need more.
Backend open_one_device_for(StudyOptions options);

} // namespace rikaku
