#include "rikaku/scenarios/imports/register_rows.hpp"

#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

std::string cell_of(std::optional<double> figure) { return figure ? fmt::to_string(*figure) : ""; }

std::string cells_of(const RegisterEnd& end, double frequency_mhz) {
    if (end.is_absent) {
        return ",,,,,,,";
    }
    const bool is_dish = Catalog::built_in().antennas.at("f699").pattern(end.gain_dbi, frequency_mhz).has_value();
    return fmt::format("{},{},{},{},{},{},{},{}", end.place.lat_deg, end.place.lon_deg, end.height_m,
                       is_dish ? "f699" : "omni", end.gain_dbi, end.feeder_db, cell_of(end.azimuth_deg),
                       cell_of(end.elevation_deg));
}

} // namespace

std::string plain_label(std::string_view text) {
    std::string label(text.substr(0, 20));
    std::erase_if(label, [](char c) { return !is_digit(c) && (c < 'A' || c > 'Z') && (c < 'a' || c > 'z'); });
    return label;
}

std::string table_of(const std::vector<RegisterRow>& rows) {
    std::string table = "id,hop,group,frequency_mhz,bandwidth_mhz,polarization,power_dbm,wanted_dbm";
    for (const char* end : {"tx_", "rx_"}) {
        for (const char* name :
             {"lat", "lon", "height_m", "antenna", "gain_dbi", "feeder_db", "azimuth_deg", "elevation_deg"}) {
            table += fmt::format(",{}{}", end, name);
        }
    }
    table += ",call_sign,radio_service\n";
    for (const RegisterRow& row : rows) {
        table += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{}\n", row.id, row.hop, row.group, row.frequency_mhz,
                             row.bandwidth_mhz, row.polarization, row.tx.is_absent ? "" : cell_of(row.power_dbm),
                             cell_of(row.wanted_dbm), cells_of(row.tx, row.frequency_mhz),
                             cells_of(row.rx, row.frequency_mhz), row.call_sign, row.service);
    }
    return table;
}

std::string scenario_for(const ImportedLinks& imported, const std::string& table_name) {
    std::string text = fmt::format(
        "links = \"{}\"\n\n[terrain]\npath = \"flat\" # Name real terrain here before you rely on a result.\n",
        replaced_all(replaced_all(table_name, "\\", "\\\\"), "\"", "\\\""));
    if (!imported.channel_plans.empty()) {
        text += "\n# These plans follow from the frequencies in the register. Check them against the rules before a "
                "re-plan.";
    }
    for (const ChannelPlan& plan : imported.channel_plans) {
        text += fmt::format("\n[[channel_plan]]\nfirst_mhz = {}\nspacing_mhz = {}\ncount = {}\nduplex_mhz = {}\n",
                            plan.first_mhz, plan.spacing_mhz, plan.count, plan.duplex_mhz);
    }
    return text;
}

} // namespace rikaku
