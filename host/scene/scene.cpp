#include "rikaku/host/scene/scene.hpp"

#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/host/scene/standing_sums.hpp"
#include "rikaku/host/studies/run/run_study.hpp"
#include "rikaku/scenarios/edits/table_edit.hpp"
#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/readers/ties.hpp"

#include <ranges>

namespace rikaku {
namespace {

/// With these, the terrain also serves stations that come to stand some way from the present ones.
std::vector<StudyArea::End> room_to_move(const Scenario& scenario) {
    constexpr double room_km = 20;
    // Rasters of the climate are read only around the stations, so with those every step outwards needs a new load.
    const bool has_fields = std::ranges::any_of(
        std::array<std::optional<FieldSetting>, 5>{scenario.delta_n, scenario.n0, scenario.rain_rate, scenario.log_k,
                                                   scenario.dn75},
        [](const auto& field) { return field && !field->rasters.empty(); });
    std::vector<StudyArea::End> ends;
    ends.reserve(scenario.network.links.size() + 2);
    for (const LinkSpec& link : scenario.network.links) {
        ends.push_back({link.tx.place, scenario.network.pairs.max_distance_km + 2 * room_km});
    }
    if (const Bounds box = area_of(scenario).bounds().widened(room_km);
        !has_fields && allowed::latitude.contains(max(box.north, -box.south))) {
        ends.insert(ends.end(), {{{box.south, box.west}}, {{box.north, box.east}}});
    }
    return ends;
}

std::vector<Finding> findings_on_rows(const Scenario& scenario) {
    Faults faults;
    warn_of_rows(scenario, faults);
    std::vector<Finding> findings = faults.warnings();
    scenario.name_rows(findings);
    std::ranges::copy(findings_on_senders(scenario), std::back_inserter(findings));
    const EquipmentIndex& index = scenario.equipment;
    if (std::ranges::any_of(scenario.network.links, [&](const LinkSpec& link) {
            return index.relaxed_patterns.contains(link.tx.pattern) ||
                   index.relaxed_patterns.contains(link.rx.pattern) ||
                   std::ranges::count(index.stretched_systems | std::views::values, link.emission.system,
                                      &Lookup::index) > 0;
        })) {
        findings.push_back(finding("equipment_not_in_table"));
    }
    return findings;
}

} // namespace

class Scene::State {
public:
    State(Scenario scenario, const StudyOptions& options) : options_(options) {
        options_.ranks = nullptr;
        options_.observer = options.observer.keeping(told_);
        std::shared_ptr<HeldFiles>& held = scenario.table_format.held;
        held = std::make_shared<HeldFiles>(held ? *held : HeldFiles());
        tie_rows(scenario);
        Faults faults;
        CheckedScenario checked = check_scenario(std::move(scenario), faults);
        options_.observer.report(checked.scenario.warnings);
        options_.observer.report(checked.warnings);
        options_.observer.report(findings_on_senders(checked.scenario));
        backend_ = open_one_device_for(options_);
        inputs_ = hash_input_files(checked.input_files(), true, *checked.scenario.table_format.held);
        loaded_ = load(std::move(checked));
        sums_.follow(session(), rows_in({0, session().network().row_count()}));
        // What follows from the rows is found anew for each result.
        const std::vector<std::string> passing = texts_of(findings_on_rows(session().scenario()));
        std::ranges::copy_if(told_, std::back_inserter(lasting_),
                             [&](const Finding& one) { return std::ranges::count(passing, one.text()) == 0; });
    }

    Session& session() const { return loaded_->session; }
    const StandingSums& sums() const { return sums_; }
    std::size_t edit_count() const { return history_.size(); }

    template <class Action>
    auto on_threads(const Action& action) const {
        decltype(action()) value;
        with_threads(options_.threads, [&] { value = action(); });
        return value;
    }

    EditOutcome apply(const Edit& edit) {
        const EquipmentMark mark(session().scenario());
        std::vector<Finding> findings;
        Step step;
        std::vector<int> changed;
        try {
            step.edits = edit_for(edit, session().editable_scenario(),
                                  ground_check(session().loaded().inputs().terrain.ground), findings);
            changed = make(step.edits);
        } catch (const InputError&) {
            mark.roll_back_files(session().editable_scenario());
            throw;
        }
        try {
            step.replaced = sums_.follow(session(), changed);
        } catch (...) {
            make(step.edits);
            throw;
        }
        add_group_cautions(step.edits, findings);
        EditOutcome outcome = outcome_of(history_.emplace_back(std::move(step)).replaced);
        outcome.evaluated = static_cast<int>(history_.back().replaced.rows.size());
        options_.observer.report(outcome.findings = std::move(findings));
        return outcome;
    }

    EditOutcome undo() {
        if (history_.empty()) {
            throw InputError("there is no edit to undo");
        }
        make(history_.back().edits);
        Step step = std::move(history_.back());
        history_.pop_back();
        sums_.restore(step.replaced);
        return outcome_of(step.replaced);
    }

    RunResult result(const std::optional<std::filesystem::path>& output) {
        std::optional<ResultFile> file;
        if (output) {
            check_output(session().loaded().inputs(), *output);
            file.emplace(*output);
        }
        Scenario& scenario = session().editable_scenario();
        Scenario with_gaps = scenario;
        RunStudy study;
        const auto work = [&] {
            told_ = lasting_;
            std::ranges::copy(findings_on_rows(scenario), std::back_inserter(told_));
            session().result() = loaded_->blank;
            for (InputRecord& input : session().result().inputs) {
                input.sha256 =
                    input.role == "links" && !history_.empty() ? sha256_of(link_table_text(scenario)) : input.sha256;
            }
            session().set_file(file ? &*file : nullptr);
            complete(study, session(), told_);
        };
        const auto undo = [&] {
            scenario = std::move(with_gaps);
            session().set_file(nullptr);
        };
        session().with_change([&] { study.known = renumbered(scenario.drop_removed_rows()); }, undo, work);
        return std::move(study.result);
    }

private:
    /// All that rests on one load of the terrain.
    struct Loaded {
        Loaded(LoadedScenario loaded, const Backend& backend, const StudyOptions& options,
               const std::vector<InputRecord>& inputs)
            : work({&backend, 1, engine_options_of(loaded.scenario(), options).batch_bytes, loaded.terrain().release},
                   nullptr, nullptr, options.observer),
              session(std::move(loaded), {}, work, nullptr, options, {.inputs = inputs}, {}), blank(session.result()) {}

        Work work;
        Session session;
        RunResult blank;
    };

    struct Step {
        RowEdits edits; ///< They hold the undo.
        StandingSums::Replaced replaced;
    };

    std::unique_ptr<Loaded> load(CheckedScenario checked) const {
        const std::vector<StudyArea::End> room = room_to_move(checked.scenario);
        options_.observer.begin("Reading terrain", 0);
        return std::make_unique<Loaded>(load_study(std::move(checked), room, options_), backend_, options_, inputs_);
    }

    bool has_ground_for(const RowEdits& edits) const {
        const NetworkSpec& spec = session().scenario().network;
        const auto is_same = [](LatLon a, LatLon b) { return a.lat_deg == b.lat_deg && a.lon_deg == b.lon_deg; };
        std::vector<StudyArea::End> ends;
        for (const auto& [row, link, text] : edits.rows) {
            const bool stays = row < std::ssize(spec.links) && is_same(link.tx.place, spec.links[row].tx.place) &&
                               is_same(link.rx.place, spec.links[row].rx.place);
            if (!stays && row < edits.link_count.value_or(row + 1)) {
                std::ranges::copy(ends_of(link, spec.pairs), std::back_inserter(ends));
            }
        }
        return ends.empty() || session().loaded().area().holds(session().loaded().terrain().frame, ends);
    }

    /// Gives the rows whose stations are new. If the edit reaches beyond the terrain in memory, those are all.
    std::vector<int> make(RowEdits& edits) {
        session().editable_scenario().is_edited = true;
        if (has_ground_for(edits)) {
            return session().patch(edits);
        }
        CheckedScenario checked = session().loaded().inputs();
        RowEdits undo = edits;
        exchange(checked.scenario, undo);
        loaded_ = load(std::move(checked));
        edits = std::move(undo);
        return rows_in({0, max(session().network().row_count(), static_cast<int>(sums_.rows().size()))});
    }

    void add_group_cautions(const RowEdits& undo, std::vector<Finding>& findings) const {
        const Scenario& scenario = session().scenario();
        for (const auto& [row, link, text] : undo.rows) {
            if (text && text->label.group != scenario.link_labels[row].group) {
                const std::optional<Finding> caution =
                    group_caution(session(), row, static_cast<int>(scenario.link_labels.size()));
                findings.insert(findings.end(), caution ? 1 : 0, caution.value_or(Finding()));
            }
        }
    }

    /// Protected stations change their rows when links are added, so rows are matched by their ids.
    EditOutcome outcome_of(const StandingSums::Replaced& replaced) const {
        std::map<std::string, EditOutcome::Change> by_id;
        const auto change_of = [&](const std::string& id) -> EditOutcome::Change& {
            return by_id.try_emplace(id, EditOutcome::Change{id, unread, unread}).first->second;
        };
        for (const auto& [row, before] : replaced.rows) {
            change_of(before.id).before_db = before.margin_db;
            change_of(sums_.rows()[row].id).after_db = sums_.rows()[row].margin_db;
        }
        const double cap_db = session().engine_options().rules.margin_cap_db;
        EditOutcome outcome{.failing = static_cast<int>(std::ranges::count_if(
                                sums_.rows(), [](const auto& row) { return row.margin_db < 0; }))};
        for (const auto& [id, before_db, after_db] : by_id | std::views::values) {
            if (std::isnan(before_db) != std::isnan(after_db) ||
                (before_db != after_db && min(before_db, after_db) < cap_db)) {
                outcome.changes.push_back({id, before_db, after_db});
            }
            if ((after_db < 0) != (before_db < 0) && !std::isnan(after_db)) {
                (after_db < 0 ? outcome.newly_failing : outcome.newly_passing).push_back(id);
            }
        }
        std::ranges::stable_sort(outcome.changes, {},
                                 [](const EditOutcome::Change& one) { return std::fmin(one.after_db, infinity); });
        return outcome;
    }

    RowSums renumbered(const std::vector<int>& new_rows) const {
        RowSums all{session().network().physics().criterion_count()};
        for (std::size_t row = 0; row < new_rows.size(); ++row) {
            for (InterferenceSum sum : new_rows[row] < 0 ? std::vector<InterferenceSum>() : sums_.rows()[row].sums) {
                sum.strongest_row = sum.strongest_row < 0 ? -1 : new_rows[sum.strongest_row];
                all.sums.push_back(sum);
            }
            for (PairRecord pair : sums_.rows()[row].listed) {
                pair.victim = new_rows[pair.victim];
                pair.interferer = new_rows[pair.interferer];
                all.pairs.push_back(pair);
            }
        }
        return all;
    }

    StudyOptions options_;
    std::vector<Finding> told_;    ///< The observer adds to these.
    std::vector<Finding> lasting_; ///< Those that no edit can change.
    std::vector<InputRecord> inputs_;
    Backend backend_;
    std::unique_ptr<Loaded> loaded_;
    StandingSums sums_;
    std::vector<Step> history_;
};

Scene::Scene(Scenario scenario, const StudyOptions& options) {
    with_threads(options.threads, [&] { state_ = std::make_unique<State>(std::move(scenario), options); });
}

Scene::Scene(const std::filesystem::path& scenario, const StudyOptions& options)
    : Scene(load_scenario(scenario, options.overrides, {.folder = options.folder}), options) {}

Scene::Scene(Scene&& other) noexcept = default;
Scene& Scene::operator=(Scene&& other) noexcept = default;
Scene::~Scene() = default;

EditOutcome Scene::apply(const Edit& edit) {
    return state_->on_threads([&] { return state_->apply(edit); });
}
EditOutcome Scene::undo() {
    return state_->on_threads([&] { return state_->undo(); });
}
RunResult Scene::result(const std::optional<std::filesystem::path>& output) {
    return state_->on_threads([&] { return state_->result(output); });
}
std::string Scene::table() const {
    return state_->on_threads([&] { return link_table_text(scenario()); });
}
std::size_t Scene::edit_count() const { return state_->edit_count(); }
const Scenario& Scene::scenario() const { return state_->session().scenario(); }

std::vector<Standing> Scene::standings() const {
    const Network& network = state_->session().network();
    const std::vector<StandingSums::Row>& rows = state_->sums().rows();
    std::vector<Standing> all;
    for (int row = 0; row < network.row_count(); ++row) {
        if (!rows[row].id.empty()) {
            const Assessment found = assess(scenario(), network, row, rows[row].sums);
            const int strongest = found.sum().strongest_row;
            all.push_back({rows[row].id, found.margin_db(), found.floor_db(), found.single_margin_db(),
                           found.interference_dbm(), strongest < 0 ? "" : rows[strongest].id});
        }
    }
    return all;
}

} // namespace rikaku
