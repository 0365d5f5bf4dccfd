// Radio Mobile's .ant file has one value a line, in dB from the peak. The first 360 are the azimuths from 0 degrees on.
// The vertical cut may follow. It starts at the zenith, and runs down through the front of the antenna.

#include "rikaku/scenarios/patterns/pattern_file.hpp"

#include <cstddef>

namespace rikaku {

AntennaEntry read_radio_mobile_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults) {
    constexpr std::size_t turn = 360;
    const std::size_t count = lines.size();
    if (count != turn && count != turn + 180 && count != turn + 181 && count != 2 * turn) {
        faults.add(file,
                   fmt::format("the file has {} lines, but a Radio Mobile pattern has 360, 540, 541 or 720; it may "
                               "be cut short, or in another format",
                               count));
        return {file.file, {{}}};
    }
    std::vector<Cut> cuts;
    for (std::size_t i = 0; i < count; ++i) {
        if (i % turn == 0) {
            cuts.push_back({lines[i].where, i > 0});
        }
        // A null may be written as hundreds of decibels.
        const double db = pattern_number(lines[i].key + lines[i].rest, {-1e4, 200, "dB"}, lines[i]);
        cuts.back().points.push_back(
            {i < turn ? double(i) : 90 - double(i - turn), max(db, allowed::curve_gain.least)});
    }
    return entry_of_relative_cuts(std::move(cuts), file, faults);
}

} // namespace rikaku
