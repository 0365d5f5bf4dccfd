#include "rikaku/scenarios/imports/duplex.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"

#include <algorithm>
#include <set>

namespace rikaku {
namespace {

/// Frequencies are whole kHz here, so that they compare exactly.
using Khz = std::int64_t;
Khz khz_of(double mhz) { return std::llround(1000 * mhz); }
double mhz_of(Khz khz) { return double(khz) / 1000; }

/// Numbers places, and gives those within 100 m of an earlier one its number. Licences survey one mast differently.
class SiteNumbers {
public:
    int of(LatLon place) {
        constexpr double one_site_km = 0.1;
        constexpr double band_deg = 0.001;
        const Site site = make_site(place);
        const auto last = by_latitude_.upper_bound(place.lat_deg + band_deg);
        for (auto at = by_latitude_.lower_bound(place.lat_deg - band_deg); at != last; ++at) {
            if (const Vector3<double> gap = at->second.first - site.position_km; dot(gap, gap) <= square(one_site_km)) {
                return at->second.second;
            }
        }
        const int number = static_cast<int>(by_latitude_.size());
        by_latitude_.emplace(place.lat_deg, std::pair(site.position_km, number));
        return number;
    }

private:
    std::multimap<double, std::pair<Vector3<double>, int>> by_latitude_;
};

/// The rows between two sites: for each direction, by frequency.
using SitePair = std::array<std::map<Khz, std::vector<RegisterRow*>>, 2>;
/// The band in whole GHz, and the duplex spacing.
using Duplex = std::pair<Khz, Khz>;

Duplex duplex_of(Khz a, Khz b) { return {min(a, b) / 1'000'000, std::abs(a - b)}; }

/// Each frequency of one direction with each of the other that lies in its band.
std::vector<std::pair<Khz, Khz>> possible_hops(const SitePair& sites) {
    constexpr double widest_duplex = 0.15; // Of the frequency: 10 GHz at 71 GHz.
    std::vector<std::pair<Khz, Khz>> hops;
    for (const auto& [out, rows] : sites[0]) {
        const auto reach = Khz(widest_duplex * double(out));
        for (auto back = sites[1].lower_bound(out - reach); back != sites[1].end() && back->first <= out + reach;
             ++back) {
            hops.emplace_back(out, back->first);
        }
    }
    return hops;
}

/// What the hops of one plan share: the duplex spacing and the width. Each has its lower frequencies.
using Families = std::map<std::pair<Khz, Khz>, std::set<Khz>>;

void name_hop(const std::vector<RegisterRow*>& rows, Khz duplex, Families& families) {
    const RegisterRow& lowest = *std::ranges::min(rows, {}, &RegisterRow::frequency_mhz);
    const RegisterRow& widest = *std::ranges::max(rows, {}, &RegisterRow::bandwidth_mhz);
    families[{duplex, khz_of(widest.bandwidth_mhz)}].insert(khz_of(lowest.frequency_mhz));
    for (RegisterRow* row : rows) {
        row->hop = rows.front()->id;
    }
}

/// Where a direction has several channels, those pair whose duplex spacing is the most common in the register.
void name_hops(SitePair sites, const std::map<Duplex, double>& votes, Families& families) {
    std::vector<std::pair<Khz, Khz>> hops = possible_hops(sites);
    std::ranges::stable_sort(hops, std::greater(),
                             [&](auto hop) { return votes.at(duplex_of(hop.first, hop.second)); });
    for (const auto& [out, back] : hops) {
        if (sites[0].contains(out) && sites[1].contains(back)) {
            std::vector<RegisterRow*> rows = std::move(sites[0].extract(out).mapped());
            std::ranges::copy(sites[1].extract(back).mapped(), std::back_inserter(rows));
            name_hop(rows, std::abs(out - back), families);
        }
    }
    for (const auto& direction : sites) {
        std::ranges::for_each(direction, [&](const auto& channel) { name_hop(channel.second, 0, families); });
    }
}

/// The most common step between the frequencies that is about one channel wide.
Khz spacing_of(const std::set<Khz>& lows, Khz width) {
    std::map<Khz, int> counts{{width, 0}};
    for (const Khz low : lows) {
        for (auto next = lows.lower_bound(low + width - width / 20); next != lows.end() && *next < low + 2 * width;
             ++next) {
            ++counts[*next - low];
        }
    }
    return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

/// A plan runs from one frequency in use to another. It ends at a long gap, which may belong to another service.
void add_plans(std::set<Khz> lows, Khz duplex, Khz width, std::vector<ChannelPlan>& plans) {
    constexpr int longest_gap = 4;
    constexpr int most_channels = 1000;
    constexpr Khz rounding = 5;
    const Khz spacing = spacing_of(lows, width);
    while (!lows.empty()) {
        const Khz first = lows.extract(lows.begin()).value();
        int count = 1;
        for (int step = 1; step < min(count + longest_gap, most_channels) && (duplex == 0 || step * spacing < duplex);
             ++step) {
            const Khz centre = first + step * spacing;
            if (const auto found = lows.lower_bound(centre - rounding);
                found != lows.end() && *found <= centre + rounding) {
                lows.erase(found);
                count = step + 1;
            }
        }
        plans.push_back({mhz_of(first), mhz_of(spacing), count, mhz_of(duplex)});
    }
}

std::vector<ChannelPlan> plans_of(const Families& families) {
    std::vector<ChannelPlan> plans;
    // Rows without a way back come last, since most of them lie on a duplex plan already.
    std::vector<std::pair<std::pair<Khz, Khz>, std::set<Khz>>> in_order(families.rbegin(), families.rend());
    for (auto& [key, lows] : in_order) {
        const Khz duplex = key.first;
        const Khz width = key.second;
        std::erase_if(lows, [&](Khz low) {
            return std::ranges::any_of(plans, [&](const ChannelPlan& plan) {
                const double ratio = plan.spacing_mhz / mhz_of(width);
                const std::optional<ChannelPlan::Place> place = plan.place_of(mhz_of(low));
                return place && ratio >= 0.95 && ratio < 1.5 &&
                       (duplex == 0 || (khz_of(plan.duplex_mhz) == duplex && !place->is_high));
            });
        });
        add_plans(std::move(lows), duplex, width, plans);
    }
    std::ranges::stable_sort(plans, {}, &ChannelPlan::first_mhz);
    return plans;
}

} // namespace

void pair_directions(std::vector<RegisterRow>& rows, ImportedLinks& imported) {
    SiteNumbers numbers;
    std::map<std::pair<int, int>, SitePair> site_pairs;
    std::map<std::pair<int, int>, std::string> group_names;
    for (RegisterRow& row : rows) {
        const int from = numbers.of(row.tx.place);
        const int to = numbers.of(row.rx.place);
        const std::pair<int, int> key = std::minmax(from, to);
        site_pairs[key][from < to ? 0 : 1][khz_of(row.frequency_mhz)].push_back(&row);
        row.group = group_names.try_emplace(key, row.id.substr(0, row.id.rfind('-'))).first->second;
    }
    std::map<Duplex, double> votes;
    for (const auto& [key, sites] : site_pairs) {
        const std::vector<std::pair<Khz, Khz>> hops = possible_hops(sites);
        for (const auto& [out, back] : hops) {
            votes[duplex_of(out, back)] += 1 / sqrt(double(hops.size()));
        }
    }
    Families families;
    for (const auto& [key, sites] : site_pairs) {
        name_hops(sites, votes, families);
    }
    imported.channel_plans = plans_of(families);
    imported.counts["groups"] = site_pairs.size();
    imported.counts["hops"] = std::ranges::count_if(rows, [](const RegisterRow& row) { return row.hop == row.id; });
}

} // namespace rikaku
