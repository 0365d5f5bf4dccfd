#include "rikaku/host/studies/check/wanted_path.hpp"

#include "rikaku/kernels/pairs/budget.hpp"

namespace rikaku {

LinkAvailability availability_of(const LoadedScenario& study, const Network& network, int row,
                                 const FadeInterference& interference, const LinkVerdict& verdict,
                                 std::optional<double> outage_percent) {
    const Scenario& scenario = study.scenario();
    const LinkSpec& link = scenario.network.links[row];
    const Availability availability(study, network, row);
    LinkAvailability found{
        availability.rain(interference), availability.multipath(interference), availability.modulations(interference),
        outage_percent.value_or(scenario.conditions_of(row).max_outage_percent.value_or(usual_outage_percent))};
    if (!link.has_both_ends()) {
        return found;
    }
    // Each is rounded up to a hundredth, so that the power as it is printed is enough.
    const auto power_dbm = [&](double change_db) { return std::ceil(100 * (link.power_dbm + change_db)) / 100; };
    found.least_power_dbm = power_dbm(availability.least_power_change_db(interference, found.aim_percent));
    if (scenario.network.systems[link.emission.system].criterion.kind == Criterion::Kind::carrier_ratio &&
        std::isfinite(verdict.received.margin_floor_db)) {
        found.least_power_for_limit_dbm =
            power_dbm(-min(verdict.received.margin_floor_db, verdict.received.rain_ci_margin_db.value_or(infinity)));
    }
    return found;
}

std::vector<BudgetLine> wanted_budget(const Scenario& scenario, const Network& network, int row) {
    const LinkSpec& link = scenario.network.links[row];
    const WantedSignal& wanted = network.wanted(row);
    if (link.rx.is_absent || std::isnan(wanted.level_dbm)) {
        return {};
    }
    const BudgetLine level{"wanted_dbm", "= Wanted level", wanted.level_dbm, "dBm"};
    if (!wanted.is_direct) {
        return {level};
    }
    const Transmitter& tx = network.transmitter(row);
    const double slant_km =
        std::hypot(wanted.distance_km, (tx.station.height_m - network.receiver(row).station.height_m) / 1000);
    const Carrier& carrier = network.physics().carriers[tx.carrier];
    const double gas_db = carrier.clear_gas_db_km * slant_km;
    const double loss_db = clear_loss_db(carrier, slant_km);
    const double tx_dbi = scenario.network.patterns[link.tx.pattern].aimed_dbi();
    const double rx_dbi = scenario.network.patterns[link.rx.pattern].aimed_dbi();
    std::vector<BudgetLine> lines{
        {"distance_km", "Length of the path", wanted.distance_km, "km"},
        {"power_dbm", "Transmitter power", link.power_dbm, "dBm"},
        {"tx_feeder_db", "− Transmitter's feeder", link.tx.feeder_db, "dB"},
        {"tx_gain_dbi", "+ Transmitting antenna", tx_dbi, "dBi", scenario.pattern_names[link.tx.pattern]},
        {"free_space_db", "− Free space", loss_db - gas_db, "dB"},
        {"gas_db", "− Gases", gas_db, "dB"}};
    if (scenario.network.charges_diffraction) {
        lines.push_back({"diffraction_db", "− Diffraction", wanted.diffraction_db, "dB"});
    }
    lines.push_back({"rx_gain_dbi", "+ Receiving antenna", rx_dbi, "dBi", scenario.pattern_names[link.rx.pattern]});
    lines.push_back({"rx_feeder_db", "− Receiver's feeder", link.rx.feeder_db, "dB"});
    if (link.tx.has_own_aim() || link.rx.has_own_aim()) {
        const double aimed_dbm = tx.power_dbm + tx_dbi - loss_db - wanted.diffraction_db + rx_dbi - link.rx.feeder_db;
        lines.push_back({"pointing_db", "− Aim off the far end", aimed_dbm - wanted.level_dbm, "dB"});
    }
    lines.push_back(level);
    return lines;
}

} // namespace rikaku
