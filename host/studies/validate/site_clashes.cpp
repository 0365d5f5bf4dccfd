#include "rikaku/host/studies/validate/rules.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <unordered_map>

namespace rikaku {
namespace {

/// For each row, its frequency less that of the way back: positive if it is sent high, and 0 if that is not known.
std::vector<double> duplex_offsets_mhz(const Scenario& scenario) {
    const std::vector<LinkSpec>& links = scenario.network.links;
    std::vector<double> offsets(links.size());
    std::unordered_map<std::string_view, std::size_t> first_of_hop(links.size());
    for (std::size_t row = 0; row < links.size(); ++row) {
        const double frequency_mhz = links[row].emission.frequency_mhz;
        for (const ChannelPlan& plan : scenario.channel_plans) {
            if (const std::optional<bool> high = plan.is_high(frequency_mhz)) {
                offsets[row] = *high ? plan.duplex_mhz : -plan.duplex_mhz;
                break;
            }
        }
        if (const std::string& hop = scenario.link_labels[row].hop; !hop.empty()) {
            const std::size_t first = first_of_hop.try_emplace(hop, row).first->second;
            if (const double gap_mhz = frequency_mhz - links[first].emission.frequency_mhz; gap_mhz != 0) {
                offsets[row] = gap_mhz;
                offsets[first] = -gap_mhz;
            }
        }
    }
    return offsets;
}

/// Finds the stations of one role that stand at a site, by their distance along the Earth's axis.
class SiteIndex {
public:
    template <class T>
    SiteIndex(Span<const T> stations, double site_km) : site_km_(site_km) {
        for (const T& item : stations) {
            if (!item.station.is_absent) {
                stations_.emplace_back(item.station.site.position_km.z, &item.station);
            }
        }
        tbb::parallel_sort(stations_);
    }

    std::vector<int> rows_at(const Site& site) const {
        std::vector<int> rows;
        for (auto at = std::ranges::lower_bound(stations_, site.position_km.z - site_km_, {}, &Entry::first);
             at != stations_.end() && at->first <= site.position_km.z + site_km_; ++at) {
            const Vector3<double> gap = at->second->site.position_km - site.position_km;
            if (dot(gap, gap) < square(site_km_)) {
                rows.push_back(at->second->row);
            }
        }
        std::ranges::sort(rows);
        return rows;
    }

private:
    using Entry = std::pair<double, const Station*>;

    double site_km_;
    std::vector<Entry> stations_;
};

class Clashes {
public:
    explicit Clashes(Findings& findings)
        : findings_(&findings), spec_(&findings.scenario().network),
          duplex_mhz_(duplex_offsets_mhz(findings.scenario())) {}

    /// `others` are the rows with the opposite end at this end's site.
    void report(int row, bool transmits, std::vector<int> others) const {
        std::erase_if(others, [&](int other) { return other == row || !clash(row, other); });
        if (others.empty() || (transmits ? spec_->links[row].tx : spec_->links[row].rx).is_absent) {
            return;
        }
        const int first = others.front();
        findings_->breach(row, "high_low_clash",
                          fmt::format("it {} {} MHz at the site where {} {} {} MHz, {}{}",
                                      transmits ? "sends" : "receives", spec_->emission_of(row).frequency_mhz,
                                      findings_->scenario().receiver_id(first), transmits ? "receives" : "sends",
                                      spec_->emission_of(first).frequency_mhz,
                                      overlap(row, first) ? "and the channels overlap" : "in the same half of the band",
                                      others.size() > 1 ? fmt::format("; {} more do so", others.size() - 1) : ""));
    }

private:
    double offset_mhz(int a, int b) const {
        return abs(spec_->emission_of(a).frequency_mhz - spec_->emission_of(b).frequency_mhz);
    }

    bool overlap(int a, int b) const {
        const auto width_mhz = [&](int row) { return spec_->systems[spec_->emission_of(row).system].occupied_mhz; };
        return offset_mhz(a, b) < (width_mhz(a) + width_mhz(b)) / 2;
    }

    bool clash(int a, int b) const {
        const bool are_links = max(a, b) < static_cast<int>(duplex_mhz_.size());
        // Two frequencies of one half are nearer than the duplex spacing, and those of two bands are not.
        return overlap(a, b) || (are_links && duplex_mhz_[a] * duplex_mhz_[b] > 0 &&
                                 offset_mhz(a, b) < min(abs(duplex_mhz_[a]), abs(duplex_mhz_[b])));
    }

    Findings* findings_;
    const NetworkSpec* spec_;
    std::vector<double> duplex_mhz_;
};

} // namespace

void find_site_clashes(Findings& findings) {
    const Network& network = findings.network();
    const Range rows = findings.rows();
    const Clashes clashes(findings);
    const SiteIndex receivers(network.view().receivers, network.physics().same_site_km);
    tbb::parallel_for(rows.first, rows.last, [&](int row) {
        clashes.report(row, true, receivers.rows_at(network.transmitter(row).station.site));
    });
    // A clash is told at its transmitter, unless that is not among the rows.
    if (rows.first > 0) {
        const SiteIndex transmitters(network.view().transmitters, network.physics().same_site_km);
        for (int row = rows.first; row < rows.last; ++row) {
            std::vector<int> others = transmitters.rows_at(network.receiver(row).station.site);
            std::erase_if(others, [&](int other) { return other >= rows.first; });
            clashes.report(row, false, std::move(others));
        }
    }
}

} // namespace rikaku
