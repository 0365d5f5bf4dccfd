#include "rikaku/host/studies/explain/stored_scenario.hpp"

#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/host/runtime/scratch_folder.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/stored_result.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

namespace rikaku {
namespace {

void refuse_changed_inputs(const StoredResult& result) {
    InputFiles files;
    std::vector<std::string> hashes;
    try {
        for (const Json& input : Json::parse(result.text_attribute("/", "input_hashes"))) {
            // The result holds the scenario itself. The hash of the terrain's cells has no path.
            if (input.at("role") != "scenario" && !input.at("path").get<std::string>().empty()) {
                files.emplace_back(input.at("role").get<std::string>(), input.at("path").get<std::string>());
                hashes.push_back(input.at("sha256").get<std::string>());
            }
        }
    } catch (const Json::exception&) {
        result.refuse("its list of inputs is not whole; the file is damaged");
    }
    for (std::size_t i = 0; i < files.size(); ++i) {
        const auto& [role, path] = files[i];
        if (std::error_code ignored; !is_regular_file(path, ignored)) {
            result.refuse(
                fmt::format("its {} file {} is no longer there; put it back, or give a scenario", role, path.string()));
        }
        if (hash_input_files({{"input", path}}, true).front().sha256 != hashes[i]) {
            result.refuse(fmt::format("its {} file {} has changed since the result was written; run the study again, "
                                      "or give the scenario",
                                      role, path.string()));
        }
    }
}

void apply_plan(const StoredResult& result, Scenario& scenario) {
    const std::vector<double> rows = result.numbers("/replan/changes/row");
    const std::vector<double> frequencies_mhz = result.numbers("/replan/changes/frequency_after_mhz", rows.size());
    const std::vector<double> powers_dbm = result.numbers("/replan/changes/power_after_dbm", rows.size());
    const std::vector<std::string> polarizations = result.texts("/replan/changes/polarization_after");
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (std::isnan(rows[i]) || rows[i] < 0 || rows[i] >= scenario.first_new_link || i >= polarizations.size()) {
            result.refuse("a change names a row that its link table does not have");
        }
        LinkSpec& link = scenario.network.links[to_int(rows[i])];
        link.emission.frequency_mhz = frequencies_mhz[i];
        link.emission.polarization = parse_polarization(polarizations[i]).value_or(link.emission.polarization);
        link.power_dbm = powers_dbm[i];
    }
}

} // namespace

bool is_result_file(const std::filesystem::path& file) {
    std::error_code ignored;
    return is_regular_file(file, ignored) && first_bytes(file, 4) == "\x89HDF";
}

CheckedScenario check_stored_study(const std::filesystem::path& result_file,
                                   const std::optional<std::filesystem::path>& output, const StudyOptions& options,
                                   const std::filesystem::path& new_links) {
    const StoredResult result(result_file);
    if (std::error_code ignored; output && equivalent(result_file, *output, ignored)) {
        throw InputError(output->string() + ": the output would replace the result; choose another path");
    }
    refuse_changed_inputs(result);
    const ScratchFolder folder;
    const std::filesystem::path copy = folder.path() / (result_file.filename().string() + ".toml");
    write_whole_file(copy, result.text_attribute("/", "scenario"));
    StudyOptions in_place = options;
    // A pattern file is named relative to the scenario that the result came from.
    for (const Json& input : Json::parse(result.text_attribute("/", "input_hashes"))) {
        if (input["role"] == "scenario") {
            in_place.folder = std::filesystem::path(input["path"].get<std::string>()).parent_path();
        }
    }
    CheckedScenario checked = check_study(copy, output, in_place, new_links);
    checked.scenario.file = result_file;
    if (result.has("/replan")) {
        apply_plan(result, checked.scenario);
    }
    return checked;
}

} // namespace rikaku
