#include "rikaku/host/studies/check/channel_search.hpp"

#include "rikaku/host/studies/validate/rules.hpp"
#include "rikaku/scenarios/open_channels.hpp"

namespace rikaku {

ChannelSearch::ChannelSearch(Session& session)
    : session_(&session), scenario_(&session.scenario()), transmitters_(session.network(), Role::transmitter),
      receivers_(session.network(), Role::receiver),
      new_links_(scenario_->network.links.begin() + scenario_->first_new_link, scenario_->network.links.end()) {
    const std::vector<SiteUse> uses = site_uses(*scenario_);
    uses_.assign(uses.begin(), uses.end());
    for (int row = 0; row < std::ssize(scenario_->network.links); ++row) {
        if (const int group = scenario_->network.links[row].ties.group; group != 0) {
            rows_of_group_[group].push_back(row);
        }
    }
}

ChannelSearch::Offer ChannelSearch::make_offer(const NewHop& hop, const std::vector<RowChannel>& channel,
                                               bool is_flipped) const {
    const NetworkSpec& spec = scenario_->network;
    const Network& network = session_->network();
    Offer offer;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        const auto [frequency_mhz, duplex_mhz] = channel[row - hop.rows.first];
        Emission& emission =
            offer.edits.rows.emplace_back(RowEdit{row, new_links_[row - scenario_->first_new_link]}).link.emission;
        emission.frequency_mhz = frequency_mhz;
        emission.polarization = Polarization(int(emission.polarization) * (is_flipped ? -1 : 1));
        offer.uses.push_back({frequency_mhz, spec.systems[emission.system].occupied_mhz, duplex_mhz});
    }
    const auto is_breach = [](const std::optional<Finding>& finding) { return finding && finding->is_breach; };
    for (const RowEdit& edit : offer.edits.rows) {
        const RowStations made = network.stations_of(spec, edit.link, edit.row);
        offer.clashes = offer.clashes || clashes(hop, offer.uses, edit.row, made);
        offer.breaches_level =
            offer.breaches_level ||
            (made.receives &&
             (is_breach(level_finding(*scenario_, made.rx, made.wanted.level_dbm)) ||
              is_breach(outage_finding(session_->loaded(), network.physics(), made, edit.link.emission))));
    }
    return offer;
}

/// Interference within a group is not counted, so a row must not come to overlap another hop of its group.
bool ChannelSearch::newly_overlaps_group(const NewHop& hop, int row, const SiteUse& use) const {
    const auto group = rows_of_group_.find(scenario_->network.links[row].ties.group);
    return group != rows_of_group_.end() && std::ranges::any_of(group->second, [&](int other) {
               const std::optional<SiteUse>& now = uses_[row];
               const std::optional<SiteUse>& theirs = uses_[other];
               return (other < hop.rows.first || other >= hop.rows.last) && theirs && use.overlaps(*theirs) &&
                      !(now && now->overlaps(*theirs));
           });
}

bool ChannelSearch::clashes(const NewHop& hop, const std::vector<SiteUse>& uses, int row,
                            const RowStations& stations) const {
    const SiteUse& use = uses[row - hop.rows.first];
    const auto clashes_with = [&](int other) {
        const bool is_own = other >= hop.rows.first && other < hop.rows.last;
        const std::optional<SiteUse> theirs = is_own ? uses[other - hop.rows.first] : uses_[other];
        return other != row && theirs && use.clashes_with(*theirs);
    };
    return (stations.sends && std::ranges::any_of(receivers_.rows_at(stations.tx.station.site), clashes_with)) ||
           (stations.receives && std::ranges::any_of(transmitters_.rows_at(stations.rx.station.site), clashes_with)) ||
           newly_overlaps_group(hop, row, use);
}

std::vector<ChannelSearch::Offer> ChannelSearch::offers_to(const NewHop& hop) const {
    const NetworkSpec& spec = scenario_->network;
    bool can_flip = false;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        can_flip = can_flip || (hop.seeks_channel && spec.emission_of(row).polarization != Polarization::other);
    }
    std::vector<Offer> offers;
    for (const std::vector<RowChannel>& channel : hop.channels) {
        bool suits = true;
        for (int i = 0; i < hop.rows.size(); ++i) {
            suits = suits &&
                    suits_system(*scenario_, spec.emission_of(hop.rows.first + i).system, channel[i].frequency_mhz);
        }
        for (int flips = 0; suits && flips <= int(can_flip); ++flips) {
            if (Offer offer = make_offer(hop, channel, flips == 1); !offer.clashes) {
                offers.push_back(std::move(offer));
            }
        }
    }
    // If the level or the outage is a breach on every channel, the fault lies with the power. The verdict names it.
    if (!std::ranges::all_of(offers, &Offer::breaches_level)) {
        std::erase_if(offers, [](const Offer& offer) { return offer.breaches_level; });
    }
    return offers;
}

std::vector<std::vector<OtherChannel>> ChannelSearch::passing_channels(const NewHop& hop) {
    std::vector<std::vector<OtherChannel>> by_row(hop.rows.size());
    for (Offer& offer : offers_to(hop)) {
        const RankedChannel outcome = try_channel(*session_, offer.edits, false);
        for (std::size_t i = 0; outcome.passes && i < by_row.size(); ++i) {
            by_row[i].push_back({offer.uses[i].frequency_mhz, outcome.co_sited});
        }
    }
    return by_row;
}

void ChannelSearch::leave_out(Range rows) {

    std::fill(uses_.begin() + rows.first, uses_.begin() + rows.last, std::nullopt);
    RowEdits edits;
    for (int row = rows.first; row < rows.last; ++row) {
        edits.rows.emplace_back(RowEdit{row, scenario_->network.links[row]}).link.remove();
    }
    session_->patch(edits);
}

std::vector<std::vector<RankedChannel>> ChannelSearch::rank(const NewHop& hop) {
    std::vector<Offer> offers = offers_to(hop);
    for (Offer& offer : offers) {
        offer.outcome = try_channel(*session_, offer.edits, true);
    }
    std::ranges::stable_sort(offers, {}, [](const Offer& offer) {
        const RankedChannel& outcome = offer.outcome;
        return std::tuple(!outcome.passes, -outcome.margin_db(), outcome.co_sited, -outcome.caused_margin_db,
                          -outcome.received_floor_db);
    });
    std::vector<std::vector<RankedChannel>> by_row(hop.rows.size());
    for (int i = 0; i < hop.rows.size(); ++i) {
        for (const Offer& offer : offers) {
            RankedChannel& channel = by_row[i].emplace_back(offer.outcome);
            channel.frequency_mhz = offer.edits.rows[i].link.emission.frequency_mhz;
            channel.polarization = offer.edits.rows[i].link.emission.polarization;
        }
    }
    // Without a channel it stays out of the network.
    if (!offers.empty()) {
        std::ranges::copy(offers.front().uses, uses_.begin() + hop.rows.first);
        session_->patch(offers.front().edits);
    }
    return by_row;
}

} // namespace rikaku
