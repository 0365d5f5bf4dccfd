#pragma once

// What a summary says of a study's criteria, climate and outages.

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// Such as "short-term (0.01 % of the time, 25 dB of allowance, maximum power)".
std::string criterion_words(const CriterionResult& criterion);

/// The time percentage or the criteria. Those that have margins are counted over `receivers`.
std::string time_text(const Basis& basis, const std::vector<ReceiverResult>& receivers = {});
/// It is empty unless a default was assumed.
std::string climate_text(const Basis& basis);
Json basis_figures(const Basis& basis, const std::vector<ReceiverResult>& receivers = {});

/// The links whose outage of one kind is known.
struct OutageCounts {
    int links = 0;
    int over = 0; ///< Out for more than the usual aim.
    int over_alone = 0;
    int always = 0; ///< Out all the time, because they have no margin even in clear air.
    int always_alone = 0;

    void add(double percent, double alone_percent);
};

OutageCounts count_rain(const RunResult& result);
std::string outage_text(const OutageCounts& rain, const OutageCounts& multipath);
std::string outage_text(const RunResult& result);
Json outage_figures(const RunResult& result);

} // namespace rikaku
