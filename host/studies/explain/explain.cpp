#include "rikaku/host/studies/explain/explain.hpp"

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/host/studies/explain/path_drawing.hpp"
#include "rikaku/host/studies/explain/stored_scenario.hpp"
#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/host/worksheets/loss_lines.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/pairs/reference.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

class Explainer {
public:
    Explainer(const Scenario& scenario, const Network& network, const Engine& engine, int victim, int interferer,
              int criterion)
        : scenario_(&scenario), spec_(&scenario.network), network_(&network), physics_(network.physics()),
          tx_(network.transmitter(interferer)), rx_(network.receiver(victim)), sent_(spec_->emission_of(interferer)),
          received_(spec_->emission_of(victim)), carrier_(physics_.carriers[tx_.carrier]),
          offset_mhz_(abs(sent_.frequency_mhz - received_.frequency_mhz)),
          rule_(pair_rule(spec_->systems, received_.system, sent_.system, offset_mhz_)),
          criterion_(physics_.criterion(criterion)), terms_(terms_of<float>(tx_, rx_, criterion_)) {
        physics_.propagation.settings.time = criterion_.time;
        const PairPath planned = plan_path(physics_, tx_, rx_);
        refuse_unless_summed(planned);
        const PathResult found = engine.evaluate(physics_, {planned}).front();
        path_ = scanned_path(physics_, planned, found.shape);
        const Passage<float> passage = passage_of(physics_, tx_, rx_, path_, carrier_, found.loss);
        gains_ = gains_along(physics_.patterns, tx_, rx_, passage);
        budget_ = budget_of(terms_, passage, gains_, rule_);
        reference_ = reference_path(physics_, tx_, rx_);
    }

    Explanation explanation() const {
        const double margin_db =
            rx_.limits.single_dbm - budget_.interference_dbm - eased_weights_of(terms_, path_.kind, rule_).single_db;
        const PathDrawing path = draw_path(physics_, tx_, rx_.station);
        return {scenario_->receiver_id(rx_.station.row),
                scenario_->receiver_id(tx_.station.row),
                fmt::format("{:.2f} km at {:g} MHz, {}: {}.", budget_.distance_km, sent_.frequency_mhz,
                            path.in_sight ? "in line of sight" : "beyond the horizon",
                            std::isinf(margin_db)
                                ? "the victim's system is not protected"
                                : fmt::format("the margin is {:.2f} dB, so the pair {} its single-entry limit",
                                              margin_db, margin_db < 0 ? "fails" : "meets")),
                remarks(),
                {geometry(), loss(), levels(), limit(margin_db)},
                budget_.interference_dbm,
                margin_db,
                path};
    }

private:
    void refuse_unless_summed(const PairPath& path) const {
        const std::string pair = fmt::format(R"("{}" into "{}")", scenario_->receiver_id(tx_.station.row),
                                             scenario_->receiver_id(rx_.station.row));
        if (tx_.station.row == rx_.station.row) {
            throw InputError(pair + " is the wanted signal; name another row as the interferer");
        }
        if (const bool receives = network_->has(Role::receiver, rx_.station.row);
            !receives || !network_->has(Role::transmitter, tx_.station.row)) {
            throw InputError(fmt::format("{} has no budget, since the {}", pair,
                                         receives ? "interferer has no transmitter" : "victim has no receiver"));
        }
        if (tx_.station.is_grouped_with(rx_.station)) {
            throw InputError(
                fmt::format(R"({} has no budget: both rows are in the group "{}", so a run leaves the pair out)", pair,
                            scenario_->link_labels[tx_.station.row].group));
        }
        if (path.kind == PairKind::co_sited) {
            throw InputError(fmt::format("{} has no far-field budget: the two are {:.0f} m apart, nearer than "
                                         "pairs.same_site_m, so a run leaves the "
                                         "pair out and flags it",
                                         pair, 1000 * path.line.distance_km));
        }
        if (path.kind == PairKind::out_of_scope) {
            throw InputError(fmt::format("{} is out of scope: the two are {:.1f} km apart; to see it anyway, add --set "
                                         "pairs.max_distance_km={:.0f}",
                                         pair, path.line.distance_km, std::ceil(path.line.distance_km)));
        }
    }

    std::vector<std::string> remarks() const {
        std::vector<std::string> remarks;
        if (offset_mhz_ > offset_limit_mhz(spec_->pairs, spec_->systems[received_.system].channel_mhz,
                                           spec_->systems[sent_.system].channel_mhz)) {
            remarks.emplace_back("The frequency offset is out of scope, so a run leaves this pair out.");
        }
        if (path_.kind == PairKind::same_route) {
            remarks.emplace_back("The interferer stands by the wanted transmitter, so the two fade together and the "
                                 "path counts as clear. No separation can help.");
        }
        if (terms_.is_crossed && terms_.xpic_db > 0) {
            remarks.push_back(
                fmt::format("The interferer is the victim's cross-polar twin, so the IRF includes the {:g} "
                            "dB of its canceller.",
                            terms_.xpic_db));
        }
        if (rule_.keep_away_km > 0) {
            remarks.push_back(
                fmt::format("These two systems must keep {:g} km apart, whatever the terrain and antennas. "
                            "The IRF is set so that the margin is that of the distance.",
                            rule_.keep_away_km));
        }
        if ((budget_.flags & flag::terrain_gap) != 0) {
            remarks.emplace_back("The path crosses a void, or ground that no raster covers.");
        }
        if ((budget_.flags & flag::model_out_of_range) != 0) {
            const ModelFacts& facts = physics_.propagation.facts;
            remarks.push_back(fmt::format("The frequency is outside {}'s range of {:g} to {:g} GHz.",
                                          label_of(physics_.propagation.model), facts.least_frequency_ghz,
                                          facts.greatest_frequency_ghz));
        }
        return remarks;
    }

    BudgetSection geometry() const {
        const auto degrees = [](const Horizon<float>& horizon) {
            return std::atan(horizon.slope) / radians_per_degree;
        };
        const Bearing& bearing = path_.line.from_start;
        return {"path",
                "Path",
                {{"distance_km", "Distance", budget_.distance_km, "km"},
                 {"bearing_deg", "Bearing from the interferer",
                  unwrap_lon(std::atan2(bearing.east, bearing.north) / radians_per_degree, 180), "deg"},
                 {"tx_height_m", "Interferer above sea level", tx_.station.height_m, "m",
                  fmt::format("on a mast of {:g} m", tx_.station.mast_m)},
                 {"rx_height_m", "Victim above sea level", rx_.station.height_m, "m",
                  fmt::format("on a mast of {:g} m", rx_.station.mast_m)},
                 {"tx_elevation_deg", "Elevation at the interferer", degrees(path_.shape.tx_horizon), "deg"},
                 {"rx_elevation_deg", "Elevation at the victim", degrees(path_.shape.rx_horizon), "deg"},
                 {"tx_angle_deg", "Off the interferer's boresight", budget_.tx_angle_deg, "deg"},
                 {"rx_angle_deg", "Off the victim's boresight", budget_.rx_angle_deg, "deg"}}};
    }

    BudgetSection loss() const {
        const Propagation clear{model_of<FreeSpace>()};
        return loss_lines(path_.kind == PairKind::ordinary ? physics_.propagation : clear, path_, carrier_,
                          sent_.polarization, gains_.tx.co_dbi + gains_.rx.co_dbi);
    }

    BudgetSection levels() const {
        const LinkSpec& link = spec_->links[tx_.station.row];
        const double lowered_db = criterion_.lowered_db(tx_.atpc_range_db);
        const double tx_dbi = gains_.tx.co_dbi;
        const double rx_dbi = gains_.rx.co_dbi;
        const auto peak = [&](const Station& station) {
            return fmt::format("the peak is {:g} dBi", spec_->patterns[station.pattern].peak_dbi);
        };
        const auto letter = [](const Emission& emission) {
            return std::array{"H", "neither H nor V", "V"}[int(emission.polarization) + 1];
        };
        return {"budget",
                "Budget",
                {{"power_dbm", "Transmitter power", link.power_dbm - lowered_db, "dBm",
                  lowered_db > 0 ? fmt::format("nominal; the greatest is {:g} dBm", link.power_dbm) : ""},
                 {"tx_feeder_db", "- Interferer's feeder", link.tx.feeder_db, "dB"},
                 {"tx_gain_dbi", "+ Interferer's gain", tx_dbi, "dBi", peak(tx_.station)},
                 {"loss_db", "- Path loss", budget_.loss_db, "dB"},
                 {"rx_gain_dbi", "+ Victim's gain", rx_dbi, "dBi", peak(rx_.station)},
                 {"polarization_db", "- Polarisation", (tx_dbi - budget_.tx_gain_dbi) + (rx_dbi - budget_.rx_gain_dbi),
                  "dB", fmt::format("{} into {}", letter(sent_), letter(received_))},
                 {"rx_feeder_db", "- Victim's feeder", rx_.feeder_db, "dB"},
                 {"irf_db", "- IRF", budget_.irf_db, "dB",
                  fmt::format("{} into {}, {:g} MHz apart", scenario_->system_names[sent_.system],
                              scenario_->system_names[received_.system], offset_mhz_)},
                 {"interference_dbm", "= Interference", budget_.interference_dbm, "dBm",
                  fmt::format("{:.2f} dBm in double precision", reference_dbm())}}};
    }

    double reference_dbm() const {
        Transmitter tx = tx_;
        tx.power_dbm -= criterion_.lowered_db(tx.atpc_range_db);
        return pair_budget<double>(physics_, tx, rx_, reference_, rule_).interference_dbm;
    }

    BudgetSection limit(double margin_db) const {
        const Criterion& criterion = spec_->systems[received_.system].criterion;
        const double base_dbm = rx_.limits.single_dbm - criterion.single;
        BudgetSection section{"limit", "Limit", {}};
        switch (criterion.kind) {
        case Criterion::Kind::carrier_ratio:
            section.lines = {{"wanted_dbm", "Wanted level",
                              network_->wanted(rx_.station.row).level_dbm - criterion_.lowered_db(rx_.nominal_drop_db),
                              "dBm"},
                             {"ci_db", "- Least C/I, single entry", criterion.single, "dB"}};
            break;
        case Criterion::Kind::noise_ratio:
            section.lines = {{"noise_dbm", "Noise", base_dbm, "dBm"},
                             {"in_db", "+ Greatest I/N, single entry", criterion.single, "dB"}};
            break;
        case Criterion::Kind::level_per_mhz:
            section.lines = {{"level_dbm_mhz", "Greatest level", criterion.single, "dBm/MHz"},
                             {"bandwidth_db", "+ Bandwidth over 1 MHz", base_dbm, "dB"}};
            break;
        case Criterion::Kind::peak_per_mhz:
            section.lines = {{"level_dbm_mhz", "Greatest level in any 1 MHz", criterion.single, "dBm"}};
            break;
        case Criterion::Kind::none:
            return {"limit", "Limit: none", {}};
        }
        const Weights weights = weights_of(rx_, path_.kind, rule_);
        if (weights.sum_db != 0) {
            section.lines.push_back(
                {"fade_margin_db", "- Fade margin", weights.sum_db, "dB", "the interferer is on another route"});
        }
        if (weights.single_db != weights.sum_db) {
            section.lines.push_back(
                {"stricter_db", "- For this route and offset", weights.single_db - weights.sum_db, "dB"});
        }
        if (criterion_.allowance_db != 0 && rule_.keep_away_km == 0) {
            section.lines.push_back({"allowance_db", "+ The criterion's allowance", criterion_.allowance_db, "dB"});
        }
        section.lines.push_back({"limit_dbm", "= Single-entry limit",
                                 rx_.limits.single_dbm - eased_weights_of(terms_, path_.kind, rule_).single_db, "dBm"});
        section.lines.push_back({"margin_db", "Margin", margin_db, "dB", "the limit less the interference"});
        const bool has_separation = path_.kind != PairKind::same_route || rule_.keep_away_km > 0;
        section.lines.push_back({"separation_km", "Required separation",
                                 has_separation ? required_separation_km(carrier_, tx_.station, rx_.station, rule_,
                                                                         budget_.distance_km, margin_db)
                                                : unread,
                                 "km"});
        return section;
    }

    const Scenario* scenario_;
    const NetworkSpec* spec_;
    const Network* network_;
    Physics physics_;
    Transmitter tx_;
    Receiver rx_;
    Emission sent_;
    Emission received_;
    Carrier carrier_;
    double offset_mhz_;
    PairRule rule_;
    TimeCriterion criterion_;
    PairTerms<float> terms_;
    ScannedPath<double> reference_{};
    ScannedPath<float> path_{};
    PairGains<float> gains_{};
    Budget<float> budget_{};
};

int row_named(const Scenario& scenario, std::string_view role, const std::string& id) {
    const std::optional<int> row = scenario.find_receiver(id);
    if (!row) {
        throw InputError(fmt::format("{}: the {} {}", scenario.file.string(), role, scenario.unknown_receiver(id)));
    }
    if (*row < std::ssize(scenario.link_labels) && scenario.link_labels[*row].seeks_channel) {
        throw InputError(fmt::format("{}:{}: the {} \"{}\" has no frequency; rikaku check finds one for it",
                                     scenario.new_links_file.string(), scenario.link_labels[*row].line, role, id));
    }
    return *row;
}

/// The budget under the criterion that leaves the least margin, with the margins under all of them.
Explanation explain_deciding(const Scenario& scenario, const Network& network, const Engine& engine, int victim,
                             int interferer) {
    std::vector<Explanation> all;
    all.reserve(network.physics().criterion_count());
    for (int criterion = 0; criterion < network.physics().criterion_count(); ++criterion) {
        all.push_back(Explainer(scenario, network, engine, victim, interferer, criterion).explanation());
    }
    const auto deciding = std::ranges::min_element(all, {}, &Explanation::margin_db);
    if (scenario.network.criteria.empty()) {
        return *deciding;
    }
    BudgetSection margins{"criteria", "Margin under each criterion", {}};
    for (std::size_t number = 0; number < all.size(); ++number) {
        const TimeCriterion& rule = scenario.network.criteria[number];
        const std::string& name = scenario.criterion_labels[number];
        margins.lines.push_back(
            {name, name, all[number].margin_db, "dB", fmt::format("{:g} % of the time", rule.time.percent)});
    }
    const auto number = deciding - all.begin();
    deciding->criterion = scenario.criterion_labels[number];
    deciding->remarks.insert(deciding->remarks.begin(),
                             "The budget is that of the deciding criterion, " +
                                 criterion_words({deciding->criterion, scenario.network.criteria[number], {}}) + ".");
    deciding->sections.push_back(margins);
    return *deciding;
}

} // namespace

Explanation explain_pair(const std::filesystem::path& scenario, const std::string& victim_id,
                         const std::string& interferer_id, const std::optional<std::filesystem::path>& svg,
                         const StudyOptions& options, const std::filesystem::path& new_links) {
    Explanation explanation;
    with_threads(options.threads, [&] {
        CheckedScenario checked = is_result_file(scenario) ? check_stored_study(scenario, svg, options, new_links)
                                                           : check_study(scenario, svg, options, new_links);
        const int victim = row_named(checked.scenario, "victim", victim_id);
        const int interferer = row_named(checked.scenario, "interferer", interferer_id);
        if (interferer >= static_cast<int>(checked.scenario.link_labels.size())) {
            throw InputError(fmt::format("\"{}\" is a protected station and does not transmit; give the victim first",
                                         interferer_id));
        }
        const Backend backend = open_one_device_for(options);
        // The whole study is loaded, because where the sea is can depend on how much terrain is read.
        const LoadedScenario study = load_study(std::move(checked), {}, options);
        const Network network(study.scenario().network, study.environment());
        explanation = explain_deciding(study.scenario(), network, *backend.engine, victim, interferer);
        explanation.backend = backend.name;
        explanation.hardware = backend.engine->hardware();
    });
    if (svg) {
        write_whole_file(*svg, profile_svg(explanation));
    }
    return explanation;
}

} // namespace rikaku
