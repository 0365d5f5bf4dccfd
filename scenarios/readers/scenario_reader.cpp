#include "rikaku/scenarios/scenario.hpp"

#include "rikaku/scenarios/bands.hpp"
#include "rikaku/scenarios/plausibility.hpp"
#include "rikaku/scenarios/readers/criterion_reader.hpp"
#include "rikaku/scenarios/readers/deployment_reader.hpp"
#include "rikaku/scenarios/readers/format_reader.hpp"
#include "rikaku/scenarios/readers/link_table.hpp"
#include "rikaku/scenarios/readers/map_reader.hpp"
#include "rikaku/scenarios/readers/settings_reader.hpp"
#include "rikaku/scenarios/readers/station_reader.hpp"
#include "rikaku/scenarios/readers/ties.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"
#include "rikaku/scenarios/toml/scenario_document.hpp"

#include <sstream>
#include <unordered_map>

namespace rikaku {
namespace {

std::vector<UnusedColumn> read_links(Section& document, Scenario& scenario, Equipment& equipment,
                                     const ReadOptions& options) {
    const std::optional<std::string> name = document.optional_text("links");
    if (!name) {
        return {};
    }
    scenario.links_file = path_in(scenario.folder, *name);
    if (std::error_code ignored; !scenario.table_format.held->is_given(scenario.links_file) &&
                                 !std::filesystem::exists(scenario.links_file, ignored)) {
        document.fault("links", fmt::format("finds no file at {}; paths are relative to the scenario",
                                            scenario.links_file.string()));
        return {};
    }
    if (options.before_links && document.faults().count() == 0) {
        options.before_links(scenario);
    }
    std::vector<UnusedColumn> unused;
    document.faults().collect(
        [&] { unused = read_link_table(scenario.links_file, scenario, equipment, document.faults()); });
    document.replace("links", {std::filesystem::absolute(scenario.links_file).string()});
    return unused;
}

bool is_selected_by(const Scenario& scenario, const std::string& column) {
    for (const Variant& variant : scenario.variants) {
        for (const Change& change : variant.changes) {
            if (std::ranges::any_of(change.select.columns,
                                    [&](const auto& entry) { return Header::plain_name(entry.first) == column; })) {
                return true;
            }
        }
    }
    return false;
}

void read_new_links(Scenario& scenario, Equipment& equipment, bool replaces, Faults& faults) {
    std::vector<LinkLabel>& labels = scenario.link_labels;
    const int first = scenario.first_new_link = static_cast<int>(labels.size());
    if (scenario.new_links_file.empty()) {
        return;
    }
    faults.collect([&] {
        warn_of_unused(read_link_table(scenario.new_links_file, scenario, equipment, faults), scenario.new_links_file,
                       faults);
    });
    std::unordered_map<std::string, int> line_of_id;
    std::unordered_map<std::string, LinkLabel> first_of_hop;
    std::multimap<std::pair<bool, int>, std::pair<LinkLabel, LinkSpec>> by_hop;
    for (std::size_t row = first; row < labels.size(); ++row) {
        const LinkLabel& label = labels[row];
        const LinkLabel& leader = label.hop.empty() ? label : first_of_hop.try_emplace(label.hop, label).first->second;
        if (leader.seeks_channel != label.seeks_channel) {
            faults.add({scenario.new_links_file.string(), label.line},
                       fmt::format("only some rows of the hop {} have a frequency; give it in all of them, or in none",
                                   in_quotes(label.hop)));
        }
        line_of_id.emplace(label.id, label.line);
        by_hop.emplace(std::pair(leader.seeks_channel, leader.line), std::pair(label, scenario.network.links[row]));
    }
    int row = first;
    for (const auto& [order, link] : by_hop) {
        std::tie(labels[row], scenario.network.links[row]) = link;
        ++row;
    }
    std::vector<std::string> replaced;
    for (int old = 0; old < first; ++old) {
        const auto again = line_of_id.find(labels[old].id);
        if (again != line_of_id.end() && replaces) {
            replaced.push_back(again->first);
            scenario.network.links[old].remove();
        } else if (again != line_of_id.end()) {
            faults.add({scenario.new_links_file.string(), again->second},
                       fmt::format("id {} is that of line {} of {}; give each new link an id of its own, or replace "
                                   "that row with --replace",
                                   in_quotes(again->first), labels[old].line, scenario.links_file.string()));
        }
    }
    if (!replaced.empty()) {
        scenario.drop_removed_rows();
        faults.warn({scenario.new_links_file.string()},
                    finding("rows_replaced", some(replaced, "part.row")).about(replaced));
    }
}

void check_protected_ids(const Scenario& scenario, Faults& faults) {
    if (scenario.protected_labels.empty()) {
        return;
    }
    std::unordered_map<std::string_view, int> row_of_id;
    for (int row = 0; row < scenario.network.receiver_count(); ++row) {
        const std::string& id = scenario.receiver_id(row);
        const auto [first, is_new] = row_of_id.try_emplace(id, row);
        if (!is_new && !id.empty() && row >= static_cast<int>(scenario.link_labels.size())) {
            const Location earlier = scenario.location_of(first->second);
            faults.add(scenario.location_of(row),
                       fmt::format("protected.id = {} is a duplicate of line {} of {}; give each station its own id",
                                   in_quotes(id), earlier.line, earlier.file));
        }
    }
}

void read_document(Section& document, Scenario& scenario, const ReadOptions& options) {
    scenario.name = document.text("name", scenario.file.stem().string());
    read_settings(document, scenario);
    scenario.catalog = Catalog::built_in();
    scenario.catalog.add_entries(document);
    Equipment equipment(scenario, document.faults());
    read_table_format(document, scenario);
    std::vector<UnusedColumn> unused = read_links(document, scenario, equipment, options);
    read_new_links(scenario, equipment, options.replaces, document.faults());
    if (document.faults().count() == 0) {
        tie_rows(scenario);
    }
    document.each("protected", [&](Section& section) {
        scenario.network.protected_stations.push_back(read_protected_station(section, equipment, scenario.datum));
        scenario.protected_labels.push_back({section.text("id"), section.location()});
    });
    check_protected_ids(scenario, document.faults());
    document.each("map", [&](Section& section) { read_map(section, scenario, equipment); });
    document.each("variant", [&](Section& section) { read_variant(section, equipment, scenario.variants); });
    read_sharing(document, scenario, equipment);
    read_criteria(document, scenario);
    std::erase_if(unused, [&](const UnusedColumn& column) { return is_selected_by(scenario, column.name); });
    warn_of_unused(unused, scenario.links_file, document.faults());
    if (document.faults().count() == 0) {
        warn_of_rows(scenario, document.faults());
        warn_of_implausible_settings(scenario, document.faults());
    }
    scenario.catalog.connect(scenario.network.systems, scenario.system_names);
    check_eirp_maps(scenario, document.faults());
}

} // namespace

Scenario read_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults,
                       const ReadOptions& options) {
    Scenario scenario;
    HeldFiles& held = *(scenario.table_format.held = std::make_shared<HeldFiles>());
    for (const auto& [name, text] : options.texts) {
        held.give(name, text);
    }
    toml::table document = load_document(file, overrides, faults, held);
    scenario.file = file;
    scenario.folder = options.folder.empty() ? file.parent_path() : options.folder;
    scenario.new_links_file = options.new_links;
    Section::read(document, "", {file.string()}, faults,
                  [&](Section& section) { read_document(section, scenario, options); });
    if (options.needs_stations && faults.count() == 0 && scenario.network.links.empty() &&
        scenario.network.protected_stations.empty()) {
        faults.add({(scenario.links_file.empty() ? file : scenario.links_file).string()},
                   "there are no stations; give a link table with at least one row, or a [[protected]] station");
    }
    std::ostringstream resolved;
    resolved << document << '\n';
    scenario.resolved_toml = resolved.str();
    return scenario;
}

Scenario load_scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                       const ReadOptions& options) {
    Faults faults;
    Scenario scenario = read_scenario(file, overrides, faults, options);
    faults.throw_if_any();
    scenario.warnings = faults.warnings();
    scenario.name_rows(scenario.warnings);
    return scenario;
}

void warn_of_rows(const Scenario& scenario, Faults& faults) {
    warn_of_ties(scenario, faults);
    warn_of_bands(scenario, faults);
    for (int row = 0; row < scenario.network.receiver_count(); ++row) {
        warn_of_implausible_row(scenario, row, faults);
    }
    warn_of_wrong_signs(scenario, faults);
}

std::string with_links_file(const std::string& resolved_toml, const std::filesystem::path& links) {
    toml::table document = parse_toml(resolved_toml, "the resolved scenario");
    document.insert_or_assign("links", std::filesystem::absolute(links).string());
    std::ostringstream text;
    text << document << '\n';
    return text.str();
}

std::map<std::string, std::string> settings_of(const std::string& resolved_toml, const std::string& file) {
    const toml::table document = parse_toml(resolved_toml, file);
    std::map<std::string, std::string> settings;
    for (std::vector<std::pair<std::string, const toml::node*>> open{{"", &document}}; !open.empty();) {
        const auto [key, node] = open.back();
        open.pop_back();
        const std::string prefix = key.empty() ? "" : key + ".";
        if (const toml::table* const table = node->as_table()) {
            for (const auto& [name, value] : *table) {
                open.emplace_back(prefix + std::string(name.str()), &value);
            }
        } else if (node->is_array_of_tables()) {
            for (int number = 0; const toml::node& item : *node->as_array()) {
                open.emplace_back(prefix + std::to_string(number++), &item);
            }
        } else if (node->is_number()) {
            settings[key] = fmt::to_string(node->value<double>().value_or(0));
        } else {
            std::ostringstream text;
            text << toml::node_view(node);
            settings[key] = node->value<std::string>().value_or(text.str());
        }
    }
    return settings;
}

Catalog read_catalog(const std::filesystem::path& scenario) {
    Catalog catalog = Catalog::built_in();
    if (!scenario.empty()) {
        Faults faults;
        toml::table document = load_document(scenario, {}, faults);
        Section::read(document, "", {scenario.string()}, faults, [&](Section& section) {
            catalog.add_entries(section);
            for (const std::string& key : section.keys()) {
                section.has(key); // The other keys are a study's to check.
            }
        });
        faults.throw_if_any();
    }
    return catalog;
}

} // namespace rikaku
