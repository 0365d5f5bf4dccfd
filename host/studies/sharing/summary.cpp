#include "rikaku/host/studies/sharing/summary.hpp"

#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/host/studies/run/summary.hpp"
#include "rikaku/host/studies/sharing/limits.hpp"
#include "rikaku/host/wording/text_table.hpp"
#include "rikaku/kernels/sharing/emitter_tables.hpp"

#include <fmt/ranges.h>

#include <ranges>

namespace rikaku {
namespace {

using Victims = std::vector<const SharingVictim*>;

/// A limit is rounded towards the safe side.
double floor_to(double value, double step) { return floor(value / step + 1e-9) * step; }

std::string factor_text(double factor) {
    return factor == 0 ? "0" : fmt::format("{:.3g}", floor_to(factor, exp10(floor(log10(factor)) - 2)));
}

std::string radius_text(double km) { return fmt::format("{:.2f}", -floor_to(-km, 0.01)); }

bool is_in_doubt(const SharingVictim& victim) { return abs(victim.all().margin.db) < victim.all().margin.error_db; }

class SharingWords {
public:
    SharingWords(const SharingResult& result, const Scenario& scenario)
        : result_(&result), scenario_(&scenario), base_(result) {
        for (const SharingVictim& victim : result.victims) {
            (std::cmp_less(victim.row, result.links.link_count) ? links_ : stations_).push_back(&victim);
        }
        for (Victims* victims : {&links_, &stations_}) {
            std::ranges::stable_sort(*victims, {}, [](const SharingVictim* victim) { return victim->all().margin.db; });
        }
        for (const SharingVictim& victim : result.victims) {
            for (std::size_t i = 0; !victim.by_snapshots.empty() && i < result.percents.size(); ++i) {
                const UncertainLevel drawn = victim.by_snapshots.front().levels[i];
                const UncertainLevel computed = victim.all().levels[i];
                compared_ += std::isnan(drawn.db) ? 0 : 1;
                // A tenth of a decibel is for the width of the bins.
                agreeing_ += abs(drawn.db - computed.db) <= std::hypot(drawn.error_db, computed.error_db, 0.1F) ? 1 : 0;
            }
        }
    }

    std::string text() const {
        std::string text = result_->links.name + "\n" + opening() + "\n" + deployment_table();
        text += result_->limit_percent ? limit_text(*result_->limit_percent) : "";
        const Victims worst = worst_links();
        text += worst.empty() ? "" : "\nThe links with the least margin:\n" + victim_table(worst);
        text += stations_.empty() ? "" : "\nProtected stations:\n" + victim_table(stations_);
        for (const ExclusionZone& zone : result_->zones) {
            text += fmt::format("\nThe map {} shows where {:.0f} % of the mean interference comes from.\n", zone.map,
                                zone.mapped_percent);
            text +=
                zone.area_km2 > 0
                    ? fmt::format(
                          "The smallest exclusion zone covers {:.2f} km2, and reaches {:.1f} km from the station.\n",
                          zone.area_km2, zone.farthest_km)
                    : "The station needs no exclusion zone.\n";
        }
        return text + (result_->snapshots > 0 ? snapshot_text() : "");
    }

    Json figures() const {
        Json json{{"receivers_in_scope", result_->victims.size()},
                  {"in_band_links", base_.is_in_band_links ? base_.victims.size() : 0},
                  {"base", base_.is_in_band_links ? "in-band links" : "receivers in scope"},
                  {"base_count", base_.victims.size()}};
        json.update(curve_json(0));
        json.update({{"adjacent_links", adjacent_links().size()},
                     {"adjacent_links_failing", failing_among(adjacent_links())},
                     {"all_failing", failing_among(links_) + failing_among(stations_)},
                     {"in_doubt", std::ranges::count_if(result_->victims, is_in_doubt)},
                     {"criteria", Json::array()},
                     {"tolerance_db", scenario_->sharing.tolerance_db},
                     {"seed", result_->seed},
                     {"paths", result_->paths()},
                     {"limit_percent", result_->limit_percent ? Json(*result_->limit_percent) : Json()},
                     {"deployments", Json::array()},
                     {"worst", victims_json(worst_links())},
                     {"protected", victims_json(stations_)},
                     {"zones", Json::array()},
                     {"snapshots", Json()}});
        for (const auto [i_n_db, percent] : scenario_->sharing.criteria) {
            json["criteria"].push_back({{"i_n_db", i_n_db}, {"percent", percent}});
        }
        for (std::size_t deployment = 0; deployment < result_->deployments.size(); ++deployment) {
            Json own{{"name", result_->deployments[deployment]},
                     {"chief_cause_of", chief_count(deployment)},
                     {"greatest_power_dbm", power_dbm(deployment)}};
            own.update(curve_json(deployment + 1));
            json["deployments"].push_back(own);
        }
        for (const ExclusionZone& zone : result_->zones) {
            json["zones"].push_back({{"map", zone.map},
                                     {"id", id_of(zone.row)},
                                     {"mapped_percent", zone.mapped_percent},
                                     {"area_km2", zone.area_km2},
                                     {"farthest_km", zone.farthest_km}});
        }
        if (result_->snapshots > 0) {
            json["snapshots"] = {{"count", result_->snapshots},
                                 {"paths", result_->snapshot_paths},
                                 {"levels_compared", compared_},
                                 {"levels_agreeing", agreeing_}};
        }
        return json;
    }

    Json first_sentence() const {
        return headline(base_.is_in_band_links ? "answerSharing" : "answerSharingReceivers",
                        {grouped(base_.failing(0)), grouped(base_.victims.size()),
                         fmt::format("{:.1f}", base_.percent(base_.failing(0)))});
    }

    std::vector<Finding> warnings() const {
        std::vector<Finding> found;
        const auto warn = [&](const auto& holds, std::string_view key) {
            std::vector<std::string> ids;
            for (const SharingVictim& victim : result_->victims | std::views::filter(holds)) {
                ids.push_back(id_of(victim.row));
            }
            if (!ids.empty()) {
                found.push_back(finding(key, some(ids, "part.receiver")).about(ids));
            }
        };
        const auto flagged = [](int bit) {
            return [=](const SharingVictim& victim) { return (victim.flags & bit) != 0; };
        };
        warn(flagged(flag::co_sited_transmitter), "co_sited_transmitter.sharing");
        warn(flagged(flag::terrain_gap), "terrain_gap.sharing");
        warn(flagged(flag::model_out_of_range), "model_out_of_range.sharing");
        warn(
            [&](const SharingVictim& victim) {
                return victim.exclusion_km > 0.8 * scenario_->network.pairs.max_distance_km;
            },
            "left_out_by_scope.radius");
        warn(std::mem_fn(&SharingVictim::is_cut_by_scope), "left_out_by_scope.devices");
        return found;
    }

private:
    const std::string& id_of(int row) const { return result_->links.receivers[row].id; }
    double power_dbm(std::size_t deployment) const {
        return greatest_power_dbm(scenario_->deployments[deployment].spec);
    }

    static std::ptrdiff_t failing_among(const Victims& victims) {
        return std::ranges::count_if(victims, [](const SharingVictim* victim) { return victim->all().fails(); });
    }

    Victims adjacent_links() const {
        Victims adjacent;
        std::ranges::copy_if(links_, std::back_inserter(adjacent),
                             [](const SharingVictim* victim) { return victim->overlap == BandOverlap::adjacent; });
        return adjacent;
    }

    Victims worst_links() const {
        return {links_.begin(), links_.begin() + min<std::ptrdiff_t>(10, std::ssize(links_))};
    }

    /// The deployment that alone leaves the least margin.
    static std::size_t chief_of(const SharingVictim& victim) {
        return std::ranges::min_element(victim.curves.begin() + 1, victim.curves.end(), {},
                                        [](const SharingCurve& curve) { return curve.margin.db; }) -
               victim.curves.begin() - 1;
    }

    std::ptrdiff_t chief_count(std::size_t deployment) const {
        return std::ranges::count_if(base_.victims, [&](const SharingVictim* victim) {
            return victim->all().fails() && chief_of(*victim) == deployment;
        });
    }

    std::string opening() const {
        std::vector<std::string> criteria;
        criteria.reserve(scenario_->sharing.criteria.size());
        for (const auto [i_n_db, percent] : scenario_->sharing.criteria) {
            criteria.push_back(fmt::format("over {:g} dB for more than {:g} % of the time", i_n_db, percent));
        }
        std::string text = fmt::format("The deployments make {} of {} fail ({:.1f} %).\n", grouped(base_.failing(0)),
                                       counted(base_.victims.size(), base_.noun()), base_.percent(base_.failing(0)));
        if (const Victims adjacent = adjacent_links(); base_.is_in_band_links && !adjacent.empty()) {
            text += fmt::format("Of {} beside their channels, they make {} fail.\n", counted(adjacent.size(), "link"),
                                grouped(failing_among(adjacent)));
        }
        if (base_.is_in_band_links && !stations_.empty()) {
            text += fmt::format("Of {}, they make {} fail.\n", counted(stations_.size(), "protected station"),
                                grouped(failing_among(stations_)));
        }
        const auto by_level = std::ranges::count_if(result_->victims, [&](const SharingVictim& victim) {
            return scenario_->network.systems[scenario_->network.emission_of(victim.row).system].criterion.is_level();
        });
        text += by_level < std::ssize(result_->victims)
                    ? fmt::format("A receiver fails if its I/N is {}.\n", fmt::join(criteria, ", or "))
                    : "";
        text +=
            by_level > 0
                ? fmt::format(
                      "A receiver whose limit is a level fails if that is exceeded for more than {:g} % of the time.\n",
                      scenario_->sharing.level_percent)
                : "";
        if (const auto doubtful = std::ranges::count_if(result_->victims, is_in_doubt); doubtful > 0) {
            text += fmt::format("In doubt: {}, whose margin is smaller than its sampling error.\n",
                                counted(doubtful, "receiver"));
        }
        return text;
    }

    std::string deployment_table() const {
        std::vector<std::vector<std::string>> rows{{"Deployment", "Failing by it alone", "Share", "Chief cause of"}};
        for (std::size_t deployment = 0; deployment < result_->deployments.size(); ++deployment) {
            const std::ptrdiff_t failing = base_.failing(deployment + 1);
            rows.push_back({result_->deployments[deployment], grouped(failing),
                            fmt::format("{:.1f} %", base_.percent(failing)), grouped(chief_count(deployment))});
        }
        return text_table(rows);
    }

    std::string limit_text(double percent) const {
        std::vector<std::vector<std::string>> rows{
            {"", "Change the power by", "Greatest power", "Or multiply the density by"}};
        const bool is_single = result_->deployments.size() == 1;
        for (std::size_t curve = is_single ? 1 : 0; curve < result_->limits.size(); ++curve) {
            const auto [change_db, factor] = result_->limits[curve];
            const bool is_free = std::isinf(change_db);
            std::string density = std::isfinite(factor) ? factor_text(factor) : "any";
            rows.push_back({curve == 0 ? "All together" : result_->deployments[curve - 1] + (is_single ? "" : " alone"),
                            is_free ? "any" : fmt::format("{:+.1f} dB", floor_to(change_db, 0.1)),
                            is_free || curve == 0
                                ? "-"
                                : fmt::format("{:.1f} dBm", floor_to(power_dbm(curve - 1) + change_db, 0.1)),
                            std::isnan(factor) ? "-" : std::move(density)});
        }
        return fmt::format("\nFor at most {:g} % of the {}s to fail:\n", percent, base_.noun()) + text_table(rows);
    }

    std::string victim_table(const Victims& victims) const {
        std::vector<std::vector<std::string>> rows{
            {"Receiver", "Chief cause", "MHz", "Margin, dB", "Error, dB", "Mean I/N, dB", "Exclusion, km"}};
        for (const SharingVictim* victim : victims) {
            const SharingCurve& curve = victim->all();
            const bool is_reached = !std::isinf(curve.mean.db);
            rows.push_back({id_of(victim->row), is_reached ? result_->deployments[chief_of(*victim)] : "-",
                            fmt::format("{:g}", result_->links.receivers[victim->row].frequency_mhz),
                            fmt::format("{:.1f}", curve.margin.db), fmt::format("{:.1f}", curve.margin.error_db),
                            is_reached ? fmt::format("{:.1f}", curve.mean.db) : "-",
                            curve.fails() ? radius_text(victim->exclusion_km) : "-"});
        }
        return text_table(rows, 2);
    }

    std::string snapshot_text() const {
        const std::string drawn = fmt::format("\nCross-check by {}: ", counted(result_->snapshots, "snapshot"));
        return drawn +
               (compared_ == 0
                    ? "they are too few to give any level; draw at least 20.\n"
                    : fmt::format(
                          "{} of the {} that they give agree with the computed curves, within the errors of both.\n",
                          grouped(agreeing_), counted(compared_, "level"))) +
               "The verdicts above are those of the computed curves.\n";
    }

    Json curve_json(std::size_t curve) const {
        Json json{{"failing", base_.failing(curve)}, {"failing_percent", base_.percent(base_.failing(curve))}};
        if (result_->limit_percent) {
            json.update({{"limit_power_change_db", result_->limits[curve].power_change_db},
                         {"limit_density_factor", result_->limits[curve].density_factor}});
        }
        return json;
    }

    Json victims_json(const Victims& victims) const {
        Json list = Json::array();
        for (const SharingVictim* victim : victims) {
            const SharingCurve& curve = victim->all();
            list.push_back({{"id", id_of(victim->row)},
                            {"margin_db", curve.margin.db},
                            {"margin_error_db", curve.margin.error_db},
                            {"mean_i_n_db", curve.mean.db},
                            {"exclusion_km", victim->exclusion_km},
                            {"chief_cause", result_->deployments[chief_of(*victim)]}});
        }
        return list;
    }

    const SharingResult* result_;
    const Scenario* scenario_;
    SharingBase base_;
    // Both from the least margin up.
    Victims links_;
    Victims stations_;
    // The levels that the snapshots give.
    int compared_ = 0;
    int agreeing_ = 0;
};

} // namespace

Summary summary_of_sharing(const SharingResult& result, const Scenario& scenario) {
    const SharingWords words(result, scenario);
    Json json = run_figures(result.links);
    json["sharing"] = words.figures();
    json["headline"] = words.first_sentence();
    Summary summary = make_summary({}, json, result.links);
    summary.text = words.text() + climate_text(result.links.basis); // It has criteria of its own.
    // Those about the links among themselves have no bearing on this study.
    summary.findings = words.warnings();
    std::ranges::copy(map_findings(result.links.maps), std::back_inserter(summary.findings));
    return summary;
}

} // namespace rikaku
