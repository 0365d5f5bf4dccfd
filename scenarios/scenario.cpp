#include "rikaku/scenarios/scenario.hpp"

#include "rikaku/scenarios/link_table.hpp"
#include "rikaku/scenarios/map_reader.hpp"
#include "rikaku/scenarios/scenario_document.hpp"
#include "rikaku/scenarios/settings_reader.hpp"
#include "rikaku/scenarios/station_reader.hpp"
#include "rikaku/scenarios/text.hpp"

#include <sstream>
#include <unordered_map>

namespace rikaku {
namespace {

void read_links(Section& document, Scenario& scenario, Equipment& equipment) {
    const std::optional<std::string> name = document.optional_text("links");
    if (!name) {
        return;
    }
    scenario.links_file = scenario.file.parent_path() / *name;
    if (std::error_code ignored; !std::filesystem::exists(scenario.links_file, ignored)) {
        document.fault("links", fmt::format("finds no file at {}; paths are relative to the scenario",
                                            scenario.links_file.string()));
        return;
    }
    document.faults().collect([&] { read_link_table(scenario, equipment, document.faults()); });
    document.replace("links", {std::filesystem::absolute(scenario.links_file).string()});
}

void check_protected_ids(const Scenario& scenario, Faults& faults) {
    if (scenario.protected_labels.empty()) {
        return;
    }
    std::unordered_map<std::string_view, int> line_of_link;
    for (const LinkLabel& link : scenario.link_labels) {
        line_of_link.emplace(link.id, link.line);
    }
    std::unordered_map<std::string_view, int> line_of_station;
    for (const auto& [id, where] : scenario.protected_labels) {
        const auto [first, is_new] = line_of_station.try_emplace(id, where.line);
        const auto link = line_of_link.find(id);
        if (!id.empty() && (!is_new || link != line_of_link.end())) {
            faults.add(where,
                       fmt::format("protected.id = {} is a duplicate of line {} of {}; give each station its own id",
                                   in_quotes(id), is_new ? link->second : first->second,
                                   is_new ? scenario.links_file.string() : where.file));
        }
    }
}

void read_document(Section& document, Scenario& scenario) {
    scenario.name = document.text("name", scenario.file.stem().string());
    read_settings(document, scenario);
    Catalog catalog = Catalog::built_in();
    catalog.add_entries(document);
    Equipment equipment(std::move(catalog), scenario, document.faults());
    read_links(document, scenario, equipment);
    document.each("protected", [&](Section& section) {
        scenario.protected_labels.push_back({section.text("id"), section.location()});
        scenario.network.protected_stations.push_back(read_protected_station(section, equipment));
    });
    check_protected_ids(scenario, document.faults());
    document.each("map", [&](Section& section) { read_map(section, scenario, equipment); });
    equipment.link_irf_tables();
}

} // namespace

std::optional<int> Scenario::find_receiver(std::string_view id) const {
    for (int row = 0; row < network.receiver_count(); ++row) {
        if (receiver_id(row) == id) {
            return row;
        }
    }
    return std::nullopt;
}

std::string Scenario::unknown_receiver(std::string_view id) const {
    std::vector<std::string> ids(network.receiver_count());
    for (std::size_t row = 0; row < ids.size(); ++row) {
        ids[ids.size() - 1 - row] = receiver_id(row);
    }
    return fmt::format("names {}, which is no link or protected station; {}", in_quotes(id), suggestion(id, ids));
}

Scenario read_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults) {
    toml::table document = load_document(file, overrides);
    Scenario scenario;
    scenario.file = file;
    Section::read(document, "", {file.string()}, faults, [&](Section& section) { read_document(section, scenario); });
    if (faults.count() == 0 && scenario.network.links.empty() && scenario.network.protected_stations.empty()) {
        faults.add({(scenario.links_file.empty() ? file : scenario.links_file).string()},
                   "there are no stations; give a link table with at least one row, or a [[protected]] station");
    }
    std::ostringstream resolved;
    resolved << document << '\n';
    scenario.resolved_toml = resolved.str();
    return scenario;
}

} // namespace rikaku
