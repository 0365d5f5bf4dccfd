#include "rikaku/scenarios/edits/table_edit.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/edits/case_editor.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/toml/section.hpp"

#include <numeric>
#include <ranges>

namespace rikaku {
namespace {

/// The names under which a table can give the same quantity.
std::vector<std::string> rivals_of(const std::string& name) {
    for (const auto& [first, second] :
         {std::pair("power_dbm", "eirp_dbm"), {"tx_height_m", "tx_height_asl_m"}, {"rx_height_m", "rx_height_asl_m"}}) {
        if (std::vector<std::string> all = in_any_unit({first, second}); std::ranges::count(all, name) > 0) {
            return all;
        }
    }
    return in_any_unit({name});
}

/// Puts the parts of an `Edit` into a draft.
class TableEditor {
public:
    TableEditor(Draft& draft, const GroundCheck& ground, Faults& faults)
        : draft_(&draft), scenario_(&draft.scenario()), ground_(&ground), faults_(&faults) {}

    void make(const Edit& edit) {
        const std::map<std::string_view, int> rows = rows_named_in(edit);
        faults_->throw_if_any();
        for (const std::string& id : edit.remove) {
            LinkSpec link = scenario_->network.links[rows.at(id)];
            link.remove();
            link.xpic_db = 0;
            link.wanted_dbm.reset();
            draft_->replace(rows.at(id), link, {});
        }
        std::vector<int> renamed;
        for (const auto& [id, cells] : edit.set) {
            set(rows.at(id), cells);
            if (cells.contains("id")) {
                renamed.push_back(rows.at(id));
            }
        }
        for (auto first = edit.add.begin(); first != edit.add.end();) {
            const auto last = std::find_if(first, edit.add.end(), [&](const Cells& cells) {
                return !std::ranges::equal(cells | std::views::keys, *first | std::views::keys);
            });
            add({first, last}, renamed);
            first = last;
        }
        refuse_repeated_ids(*scenario_, renamed, *faults_);
        faults_->throw_if_any();
        change(edit.changes);
        check_what_is_left();
    }

private:
    std::map<std::string_view, int> rows_named_in(const Edit& edit) const {
        std::map<std::string_view, int> rows;
        std::ranges::for_each(edit.remove, [&](const std::string& id) { rows[id] = -1; });
        for (const std::string& id : edit.set | std::views::keys) {
            if (!rows.emplace(id, -1).second) {
                faults_->add({}, fmt::format("the edit both removes and changes {}; do one of them", in_quotes(id)));
            }
        }
        for (int row = 0, found = 0; row < scenario_->network.receiver_count() && found < std::ssize(rows); ++row) {
            if (const auto entry = rows.find(scenario_->receiver_id(row));
                entry != rows.end() && !entry->first.empty()) {
                entry->second = row;
                ++found;
            }
        }
        for (const auto& [id, row] : rows) {
            if (row < 0) {
                faults_->add({}, "the edit " + scenario_->unknown_receiver(id));
            } else if (row >= std::ssize(scenario_->link_labels)) {
                faults_->add(
                    {},
                    fmt::format("the edit names the protected station {}; only rows of the link table can be edited",
                                in_quotes(id)));
            }
        }
        return rows;
    }

    /// Appends the rows. Gives the columns that the reader does not know.
    std::vector<UnusedColumn> append(const std::string& name, std::span<const Cells> rows) {
        const std::size_t count = scenario_->link_labels.size() + rows.size();
        const std::size_t faults_before = faults_->count();
        std::vector<UnusedColumn> unused;
        scenario_->table_format.held->give(name, csv_of(rows));
        faults_->collect([&] { unused = append_table(name, *scenario_, *ground_, *faults_); });
        scenario_->table_format.held->forget(name);
        if (faults_->count() == faults_before && scenario_->link_labels.size() != count) {
            faults_->add({name}, "a row is empty, or looks like one of totals; give it an id and its figures");
        }
        return unused;
    }

    std::vector<std::string> own_cells_in(const Cells& cells) const {
        std::vector<std::string> own(scenario_->own_columns.size());
        std::ranges::transform(scenario_->own_columns, own.begin(), [&](const OwnColumn& column) {
            return cells.contains(column.name) ? cells.at(column.name) : "";
        });
        return own;
    }

    void add(std::span<const Cells> rows, std::vector<int>& added) {
        const std::string name = "the added rows";
        const int first = static_cast<int>(scenario_->link_labels.size());
        std::vector<UnusedColumn> unused = append(name, rows);
        std::erase_if(unused, [&](const UnusedColumn& column) {
            return std::ranges::count(scenario_->own_columns, column.name, &OwnColumn::name) > 0;
        });
        warn_of_unused(unused, name, *faults_);
        for (int row = first; row < std::ssize(scenario_->link_labels) && faults_->count() == 0; ++row) {
            draft_->replace(row, scenario_->network.links[row],
                            {scenario_->link_labels[row], own_cells_in(rows[row - first])});
            added.push_back(row);
        }
    }

    /// The row's cells with the given ones in their place.
    Cells merged(int row, const Cells& given, const std::string& where) const {
        static const std::vector<std::string> known = in_any_unit(link_column_names());
        Cells cells = cells_of(*scenario_, row);
        Cells fresh;
        for (const auto& [written, text] : given) {
            const std::string name = plain_column_name(*scenario_, written);
            if (!cells.contains(name) && std::ranges::count(known, name) == 0) {
                faults_->add({where},
                             fmt::format("there is no column {}; {}", in_quotes(name), suggestion(name, known)));
            }
            std::erase_if(cells, [&](const auto& old) { return is_same_quantity(old.first, name); });
            if (std::ranges::any_of(fresh, [&](const auto& other) { return is_same_quantity(other.first, name); })) {
                faults_->add({where}, fmt::format("{} gives a quantity that the edit gives already; keep one", name));
            }
            fresh[name] = text;
        }
        fresh.merge(cells);
        return fresh;
    }

    static bool is_same_quantity(const std::string& a, const std::string& b) {
        // Names of one quantity begin alike, but for the power and the EIRP.
        const bool may_be = a.compare(0, 5, b, 0, 5) == 0 || (a.starts_with("power") && b.starts_with("eirp")) ||
                            (a.starts_with("eirp") && b.starts_with("power"));
        return a == b || (may_be && std::ranges::count(rivals_of(a), b) > 0);
    }

    void set(int row, const Cells& given) {
        const std::string where = "the edit of " + replaced_all(in_quotes(scenario_->receiver_id(row)), "/", "|");
        const std::size_t faults_before = faults_->count();
        const Cells old_cells = cells_of(*scenario_, row);
        const Cells cells = merged(row, given, where);
        if (faults_->count() == faults_before) {
            append(where, {&cells, 1});
        }
        if (faults_->count() > faults_before) {
            return;
        }
        LinkSpec link = scenario_->network.links.back();
        RowText text{scenario_->link_labels.back(), own_cells_in(cells)};
        scenario_->network.links.pop_back();
        scenario_->link_labels.pop_back();
        const auto stay = [&](std::initializer_list<const char*> names) {
            return std::ranges::all_of(
                names, [&](const char* name) { return cells.contains(name) && cells.at(name) == old_cells.at(name); });
        };
        // Equipment that no table can state stays, as long as the cells that it came from do.
        const LinkSpec& old = scenario_->network.links[row];
        const std::set<int>& relaxed = scenario_->equipment.relaxed_patterns;
        link.tx.pattern =
            relaxed.contains(old.tx.pattern) && stay({"tx_antenna", "tx_gain_dbi"}) ? old.tx.pattern : link.tx.pattern;
        link.rx.pattern =
            relaxed.contains(old.rx.pattern) && stay({"rx_antenna", "rx_gain_dbi"}) ? old.rx.pattern : link.rx.pattern;
        link.emission.system = stay({"system", "bandwidth_mhz"}) ? old.emission.system : link.emission.system;
        const std::string& system = scenario_->system_names[link.emission.system];
        if (stay({"system"}) && !stay({"bandwidth_mhz"}) && !scenario_->catalog.systems.at(system).scalable) {
            faults_->add({where},
                         fmt::format("{} has a fixed width, so a bandwidth has no effect; change the system", system));
        }
        const bool moves_level =
            link.power_dbm != old.power_dbm || !stay({"tx_gain_dbi", "rx_gain_dbi", "tx_feeder_db", "rx_feeder_db",
                                                      "tx_lat", "tx_lon", "rx_lat", "rx_lon"});
        if (link.wanted_dbm && !given.contains("wanted_dbm") && moves_level) {
            faults_->warn({where}, finding("stated_level_kept", in_quotes(text.label.id)).about({text.label.id}));
        }
        draft_->replace(row, link, std::move(text));
    }

    void change(const std::vector<Change>& changes) {
        for (const Change& one : changes) {
            const Relaxation relaxation = one.relaxation.value_or(Relaxation{});
            const bool rises = relaxation.from_deg >= 0 && relaxation.from_deg < relaxation.to_deg;
            if (!allowed::relaxation.contains(relaxation.db) || !allowed::relaxation.contains(one.gain_change_db) ||
                !rises || !allowed::bandwidth.contains(one.bandwidth_mhz.value_or(1)) ||
                !knobs.back().allowed.contains(one.growth_percent.value_or(0))) {
                throw InputError(
                    "the edit's relaxation, gain, bandwidth or growth is out of range; a variant's limits hold");
            }
            if (one.growth_percent && !scenario_->datum.is_wgs84()) {
                throw InputError("the edit cannot invent links, since it could not state them in the scenario's crs");
            }
            scenario_->table_format.held->forget(one.add_links);
        }
        if (changes.empty()) {
            return;
        }
        const int first_added = static_cast<int>(scenario_->link_labels.size());
        draft_variant({"edit", {}, changes}, *draft_, *ground_, *faults_);
        faults_->throw_if_any();
        std::vector<int> added(scenario_->link_labels.size() - first_added);
        std::iota(added.begin(), added.end(), first_added);
        refuse_repeated_ids(*scenario_, added, *faults_);
        for (int row = 0; row < first_added; ++row) {
            if (const double dbm = scenario_->network.links[row].power_dbm; !allowed::power.contains(dbm)) {
                throw InputError(fmt::format("the edit gives {} a power of {:g} dBm; it must be from {}",
                                             in_quotes(scenario_->receiver_id(row)), dbm, allowed::power.describe()));
            }
        }
    }

    void check_what_is_left() const {
        const NetworkSpec& spec = scenario_->network;
        for (const MapRequest& map : scenario_->maps) {
            // A protected station has its old number until the edit is made.
            if (map.spec.station >= 0 && map.spec.station < links_before_ &&
                spec.receiver_of(map.spec.station).is_absent) {
                faults_->add(map.where,
                             fmt::format("the edit takes away the receiver of the map {}", in_quotes(map.name)));
            }
        }
        if (spec.protected_stations.empty() && std::ranges::all_of(spec.links, &LinkSpec::is_removed)) {
            faults_->add({}, "the edit leaves no station");
        }
    }

    Draft* draft_;
    Scenario* scenario_;
    const GroundCheck* ground_;
    Faults* faults_;
    std::ptrdiff_t links_before_ = std::ssize(scenario_->link_labels);
};

} // namespace

RowEdits edit_for(const Edit& edit, Scenario& scenario, const GroundCheck& ground, std::vector<Finding>& findings) {
    const std::size_t systems = scenario.network.systems.size();
    Faults faults;
    Draft draft(scenario);
    try {
        TableEditor(draft, ground, faults).make(edit);
        // A table's reader passes over some wrong cells, since old tables may have them. An edit has no such past.
        for (const Finding& warning : faults.warnings()) {
            warning.rule == "cell_ignored"
                ? faults.add({warning.file, warning.line}, warning.message.substr(0, warning.message.rfind(", so")))
                : findings.push_back(warning);
        }
        faults.throw_if_any();
        scenario.name_rows(findings);
    } catch (const InputError& error) {
        draft.take();
        throw InputError(replaced_all(error.what(), "\":2: ", "\": ")); // The edit of one row has no lines.
    } catch (...) {
        draft.take();
        throw;
    }
    if (scenario.network.systems.size() > systems) {
        connect_systems(scenario);
    }
    return draft.take();
}

std::vector<Change> read_changes(const std::string& toml, const Scenario& scenario) {
    // The reader only checks names, for which the catalogue is enough.
    Scenario names{.catalog = scenario.catalog, .folder = scenario.folder};
    names.links_file = scenario.links_file;
    Faults faults;
    Equipment equipment(names, faults);
    toml::table table = parse_toml("name = \"edit\"\n" + toml, "the edit");
    Section::read(table, "", {"the edit"}, faults,
                  [&](Section& section) { read_variant(section, equipment, names.variants); });
    faults.throw_if_any();
    if (names.variants.size() != 1 || names.variants.front().time_percent) {
        throw InputError("an edit can have neither a sweep nor a time percentage; whatif takes those");
    }
    return names.variants.front().changes;
}

} // namespace rikaku
