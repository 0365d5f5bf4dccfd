#include "rikaku/host/studies/check/reasons.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rikaku {
namespace {

/// Which limit of the sum is missed, and by how much.
std::string shortfall_of(const AllWaves& waves) {
    return waves.margin_db < 0 ? fmt::format("the aggregate limit by {:.2f} dB", -waves.margin_db)
                               : fmt::format("the limit in rain by {:.2f} dB", -waves.rain_ci_margin_db.value_or(0));
}

std::string received_reason(const LinkVerdict& verdict) {
    if (!verdict.has_receiver) {
        return "it has no receiver";
    }
    if (verdict.received.are_met()) {
        return "its receiver meets the aggregate limit";
    }
    if (verdict.received_passes) {
        return fmt::format("its receiver misses {}, but each interferer meets the single-entry limit",
                           shortfall_of(verdict.received));
    }
    return fmt::format("its receiver misses {}{}", shortfall_of(verdict.received),
                       verdict.interferers.empty()
                           ? ""
                           : fmt::format(" (the worst interferer is {})", verdict.interferers.front().id));
}

std::string caused_reason(const CausedInterference& worst, std::size_t harmed) {
    const std::string one_wave =
        worst.wave.margin_db < 0
            ? fmt::format("it misses the single-entry limit by {:.2f} dB, and", -worst.wave.margin_db)
            : "which is judged by the sum alone,";
    return fmt::format("at {}, {} the sum misses {}{}", worst.wave.id, one_wave, shortfall_of(worst.judged),
                       harmed > 1 ? fmt::format(" (and it harms {} more)", harmed - 1) : "");
}

} // namespace

std::string breach_names(const LinkVerdict& verdict) {
    return replaced_all(fmt::format("{}", fmt::join(verdict.breaches(), ", ")), "_", " ");
}

std::string reason_for(const LinkVerdict& verdict) {
    if (verdict.has_no_channel()) {
        return "every channel of its plan would clash with a station at one of its sites, or with its own group";
    }
    if (verdict.is_refused_for_breach) {
        return "it meets the limits on interference, but the check is strict and it has a breach: " +
               breach_names(verdict);
    }
    if (verdict.passes) {
        const auto by_sum = std::ranges::count_if(
            verdict.caused, [](const CausedInterference& caused) { return caused.wave.margin_db < 0; });
        const std::string doubt = verdict.is_obstructed() ? "its wanted path is obstructed, so the wanted level is "
                                                            "overstated; on a clear path "
                                                          : "";
        return doubt + received_reason(verdict) +
               (by_sum == 0 ? ", and it meets the single-entry limit at every existing receiver"
                            : fmt::format("; it misses the single-entry limit at {} of the existing "
                                          "receivers, but leaves the aggregate limit met",
                                          by_sum));
    }
    std::string reason = verdict.received_passes ? "" : received_reason(verdict);
    const auto worst = std::ranges::find(verdict.caused, false, &CausedInterference::passes);
    if (worst != verdict.caused.end()) {
        reason += (reason.empty() ? "" : "; ") +
                  caused_reason(*worst, std::ranges::count(verdict.caused, false, &CausedInterference::passes));
    }
    return reason;
}

std::vector<Finding> cautions_for(const LinkVerdict& verdict, const Scenario& scenario, int row) {
    std::vector<Finding> cautions;
    if (!verdict.co_sited.empty()) {
        cautions.push_back(finding("co_sited", fmt::format("{}", fmt::join(verdict.co_sited, ", "))));
    }
    if (const std::string& higher = scenario.conditions_of(row).higher_modulation; !higher.empty()) {
        const Criterion& own = scenario.network.systems[scenario.network.emission_of(row).system].criterion;
        const Criterion& stricter = scenario.catalog.systems.at(higher).radio.criterion;
        const double margin_db = verdict.received.margin_db - (stricter.aggregate - own.aggregate);
        if (own.kind == Criterion::Kind::carrier_ratio && stricter.kind == own.kind && margin_db < 0) {
            cautions.push_back(finding("higher_modulation", higher, -margin_db));
        }
    }
    const LinkAvailability& found = verdict.availability;
    if (found.rain.outage_percent > found.aim_percent || found.multipath.outage_percent > found.aim_percent) {
        cautions.push_back(finding("availability", found.aim_percent));
    }
    if (found.multipath.is_out_of_range) {
        cautions.push_back(finding("multipath_range"));
    }
    for (Finding& caution : cautions) {
        caution = caution.at(scenario.location_of(row)).about({verdict.id});
    }
    return cautions;
}

} // namespace rikaku
