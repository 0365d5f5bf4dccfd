#pragma once

#include "rikaku/host/studies/check/examiner.hpp"
#include "rikaku/host/studies/check/new_hops.hpp"
#include "rikaku/host/studies/validate/site_uses.hpp"

#include <map>

namespace rikaku {

/// Tries new hops on the channels of their plans. A channel that would breach a rule is never offered.
class ChannelSearch {
public:
    /// The arguments must outlive it.
    ChannelSearch(const LoadedScenario& study, const Network& network, Examiner& examiner);

    /// Each row's channels on which the whole hop would pass, with all other links where they are.
    std::vector<std::vector<OtherChannel>> passing_channels(const NewHop& hop);

    /// From here on, these rows have no channel until `rank` gives them one.
    void leave_out(Range rows);
    /// Each row's channels and polarisations, best first. The hop then has the first, for the hops that follow.
    std::vector<std::vector<RankedChannel>> rank(const NewHop& hop);
    /// All links, with the channels that `rank` has given.
    std::vector<LinkSpec> links() const;

private:
    /// A hop on one channel and polarisation.
    struct Offer {
        std::vector<LinkSpec> specs;
        std::vector<PlacedLink> links;
        std::vector<SiteUse> uses;
        bool breaches_level = false; ///< The rule on the receive level, or that on the outage.
        RankedChannel outcome;
    };

    std::vector<Offer> offers_to(const NewHop& hop) const;
    Offer make_offer(const NewHop& hop, const std::vector<RowChannel>& channel, bool is_flipped) const;
    bool newly_overlaps_group(const NewHop& hop, int row, const SiteUse& use) const;
    bool clashes(const NewHop& hop, const Offer& offer) const;

    const LoadedScenario* study_;
    const Scenario* scenario_;
    const Network* network_;
    Examiner* examiner_;
    std::vector<std::optional<SiteUse>> uses_; ///< By row. A row that has no channel yet has none.
    SiteIndex transmitters_;
    SiteIndex receivers_;
    Company company_;
    std::map<int, LinkSpec> given_; ///< By row.
};

} // namespace rikaku
