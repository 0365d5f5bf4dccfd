#pragma once

#include "rikaku/host/studies/check/licensing_rule.hpp"
#include "rikaku/host/studies/check/new_hops.hpp"
#include "rikaku/host/studies/validate/site_uses.hpp"

#include <map>

namespace rikaku {

/// Tries new hops on the channels of their plans. A channel that would breach a rule is never offered.
class ChannelSearch {
public:
    /// The session must outlive it.
    explicit ChannelSearch(Session& session);

    /// Each row's channels on which the whole hop would pass, with all other links where they are.
    std::vector<std::vector<OtherChannel>> passing_channels(const NewHop& hop);

    /// Takes these rows out of the network, until `rank` gives them a channel.
    void leave_out(Range rows);
    /// Each row's channels and polarisations, best first. The hop then has the first, for the hops that follow.
    std::vector<std::vector<RankedChannel>> rank(const NewHop& hop);

private:
    /// A hop on one channel and polarisation.
    struct Offer {
        RowEdits edits;
        std::vector<SiteUse> uses;
        bool clashes = false;
        bool breaches_level = false; ///< The rule on the receive level, or that on the outage.
        RankedChannel outcome;
    };

    std::vector<Offer> offers_to(const NewHop& hop) const;
    Offer make_offer(const NewHop& hop, const std::vector<RowChannel>& channel, bool is_flipped) const;
    bool newly_overlaps_group(const NewHop& hop, int row, const SiteUse& use) const;
    bool clashes(const NewHop& hop, const std::vector<SiteUse>& uses, int row, const RowStations& stations) const;

    Session* session_;
    const Scenario* scenario_;

    std::vector<std::optional<SiteUse>> uses_; ///< By row. A row that has no channel yet has none.
    SiteIndex transmitters_;
    SiteIndex receivers_;
    std::vector<LinkSpec> new_links_; ///< As they were handed in.
    std::map<int, std::vector<int>> rows_of_group_;
};

} // namespace rikaku
