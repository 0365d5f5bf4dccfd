#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "support/files.hpp"

namespace rikaku::test {

inline const std::string link_header =
    "id,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,system,"
    "tx_antenna,tx_gain_dbi,tx_feeder_db,rx_antenna,rx_gain_dbi,rx_feeder_db\n";
inline const std::string link_row =
    "A,35.1,139.1,30,35.2,139.2,40,11075,V,20,mic-11ghz-36.5-64qam,mic-11ghz,40,1,f699,38,2\n";
inline const std::string flat_scenario = "links = \"links.csv\"\n[terrain]\npath = \"flat\"\n";

/// Brick walls 1 MHz wide, so that its IRF is 0 dB and its limits are plain levels.
inline const std::string narrow_system = R"(
[[system]]
name = "narrow"
channel_mhz = 1
spectrum = [[0.5, 0], [0.5, -200]]
filter = [[0.5, 0], [0.5, -200]]
criterion = "level"
single_limit = -140
aggregate_limit = -135
)";

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// Throws InputError with all the faults.
inline Scenario read_texts(const std::string& scenario, const std::string& links = link_header + link_row,
                           const std::vector<std::string>& overrides = {}, const Folder& folder = Folder()) {
    folder.write("links.csv", links);
    Faults faults;
    Scenario read = read_scenario(folder.write("s.toml", scenario), overrides, faults);
    faults.throw_if_any();
    return read;
}

} // namespace rikaku::test
