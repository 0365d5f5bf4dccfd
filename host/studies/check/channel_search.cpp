#include "rikaku/host/studies/check/channel_search.hpp"

#include "rikaku/host/studies/validate/rules.hpp"
#include "rikaku/scenarios/open_channels.hpp"

namespace rikaku {

ChannelSearch::ChannelSearch(const LoadedScenario& study, const Network& network, Examiner& examiner)
    : study_(&study), scenario_(&study.scenario()), network_(&network), examiner_(&examiner),
      transmitters_(network.view().transmitters, network.physics().same_site_km),
      receivers_(network.view().receivers, network.physics().same_site_km) {
    const std::vector<SiteUse> uses = site_uses(*scenario_);
    uses_.assign(uses.begin(), uses.end());
}

ChannelSearch::Offer ChannelSearch::make_offer(const NewHop& hop, const std::vector<RowChannel>& channel,
                                               bool is_flipped) const {
    const NetworkSpec& spec = scenario_->network;
    Offer offer;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        const auto [frequency_mhz, duplex_mhz] = channel[row - hop.rows.first];
        LinkSpec& link = offer.specs.emplace_back(spec.links[row]);
        // A twin in another hop stays behind, and is no twin any more. Those within the hop get a number of their own.
        if (link.ties.twins != 0 && (hop.seeks_channel || frequency_mhz != link.emission.frequency_mhz)) {
            int first_twin = hop.rows.first;
            while (spec.links[first_twin].ties.twins != link.ties.twins) {
                ++first_twin;
            }
            link.ties.twins = -1 - first_twin;
        }
        link.emission.frequency_mhz = frequency_mhz;
        link.emission.polarization = Polarization(int(link.emission.polarization) * (is_flipped ? -1 : 1));
        const PlacedLink& placed = offer.links.emplace_back(network_->placed(spec, link, row));
        offer.uses.push_back({frequency_mhz, spec.systems[link.emission.system].occupied_mhz, duplex_mhz});
        const auto is_breach = [](const std::optional<Finding>& finding) { return finding && finding->is_breach; };
        offer.breaches_level =
            offer.breaches_level ||
            (!link.rx.is_absent && (is_breach(level_finding(*scenario_, placed.rx, placed.wanted.level_dbm)) ||
                                    is_breach(outage_finding(*study_, network_->physics(), placed, link.emission))));
    }
    return offer;
}

/// Interference within a group is not counted, so a row must not come to overlap another hop of its group.
bool ChannelSearch::newly_overlaps_group(const NewHop& hop, int row, const SiteUse& use) const {
    const std::vector<LinkSpec>& links = scenario_->network.links;
    const std::optional<SiteUse>& now = uses_[row];
    for (int other = 0; links[row].ties.group != 0 && other < std::ssize(links); ++other) {
        const std::optional<SiteUse>& theirs = uses_[other];
        if (links[other].ties.group == links[row].ties.group && (other < hop.rows.first || other >= hop.rows.last) &&
            theirs && use.overlaps(*theirs) && !(now && now->overlaps(*theirs))) {
            return true;
        }
    }
    return false;
}

bool ChannelSearch::clashes(const NewHop& hop, const Offer& offer) const {
    for (int i = 0; i < hop.rows.size(); ++i) {
        const int row = hop.rows.first + i;
        const auto clashes_with = [&](int other) {
            const bool is_own = other >= hop.rows.first && other < hop.rows.last;
            const std::optional<SiteUse> theirs = is_own ? offer.uses[other - hop.rows.first] : uses_[other];
            return other != row && theirs && offer.uses[i].clashes_with(*theirs);
        };
        const auto clashes_at = [&](const Station& end, const SiteIndex& opposite_ends) {
            return !end.is_absent && std::ranges::any_of(opposite_ends.rows_at(end.site), clashes_with);
        };
        if (clashes_at(offer.links[i].tx.station, receivers_) || clashes_at(offer.links[i].rx.station, transmitters_) ||
            newly_overlaps_group(hop, row, offer.uses[i])) {
            return true;
        }
    }
    return false;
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
            if (Offer offer = make_offer(hop, channel, flips == 1); !clashes(hop, offer)) {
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
    for (const Offer& offer : offers_to(hop)) {
        const RankedChannel outcome = examiner_->try_links(offer.links, {hop.rows, {}, {}}, false);
        for (std::size_t i = 0; outcome.passes && i < by_row.size(); ++i) {
            by_row[i].push_back({offer.uses[i].frequency_mhz, outcome.co_sited});
        }
    }
    return by_row;
}

void ChannelSearch::leave_out(Range rows) {
    company_.left_out = rows;
    std::fill(uses_.begin() + rows.first, uses_.begin() + rows.last, std::nullopt);
    for (int row = scenario_->first_new_link; row < rows.first; ++row) {
        company_.others.push_back({network_->transmitter(row), network_->receiver(row), network_->wanted(row)});
    }
}

std::vector<std::vector<RankedChannel>> ChannelSearch::rank(const NewHop& hop) {
    std::vector<Offer> offers = offers_to(hop);
    for (Offer& offer : offers) {
        offer.outcome = examiner_->try_links(offer.links, company_, true);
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
            channel.frequency_mhz = offer.specs[i].emission.frequency_mhz;
            channel.polarization = offer.specs[i].emission.polarization;
        }
        const int row = hop.rows.first + i;
        if (offers.empty()) {
            // Without a channel it neither sends nor receives.
            LinkSpec& link = given_[row] = scenario_->network.links[row];
            link.tx.is_absent = link.rx.is_absent = true;
        } else {
            given_[row] = offers.front().specs[i];
            uses_[row] = offers.front().uses[i];
            company_.standing.push_back(offers.front().links[i].tx);
            company_.others.push_back(offers.front().links[i]);
        }
    }
    return by_row;
}

std::vector<LinkSpec> ChannelSearch::links() const {
    std::vector<LinkSpec> links = scenario_->network.links;
    for (const auto& [row, link] : given_) {
        links[row] = link;
    }
    return links;
}

} // namespace rikaku
