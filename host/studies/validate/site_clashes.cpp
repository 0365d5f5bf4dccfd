#include "rikaku/host/studies/validate/rules.hpp"

#include "rikaku/host/studies/validate/site_uses.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

class Clashes {
public:
    explicit Clashes(Findings& findings)
        : findings_(&findings), spec_(&findings.scenario().network), uses_(site_uses(findings.scenario())) {}

    /// `others` are the rows with the opposite end at this end's site.
    void report(int row, bool transmits, std::vector<int> others) const {
        std::erase_if(others, [&](int other) { return other == row || !uses_[row].clashes_with(uses_[other]); });
        if (others.empty() || (transmits ? spec_->links[row].tx : spec_->links[row].rx).is_absent) {
            return;
        }
        const int first = others.front();
        const Finding clash =
            finding("high_low_clash", words(transmits ? "part.sends" : "part.receives"),
                    spec_->emission_of(row).frequency_mhz, findings_->scenario().receiver_id(first),
                    words(transmits ? "part.receives" : "part.sends"), spec_->emission_of(first).frequency_mhz,
                    words(uses_[row].overlaps(uses_[first]) ? "part.overlap" : "part.same_half"));
        findings_->add(row, others.size() > 1
                                ? clash.reworded(words("part.more_clashes", Words{clash.message, clash.message_ja},
                                                       others.size() - 1))
                                : clash);
    }

private:
    Findings* findings_;
    const NetworkSpec* spec_;
    std::vector<SiteUse> uses_;
};

} // namespace

void find_site_clashes(Findings& findings) {
    const Network& network = findings.network();
    const Range rows = findings.rows();
    const Clashes clashes(findings);
    const SiteIndex receivers(network, Role::receiver);
    tbb::parallel_for(rows.first, rows.last, [&](int row) {
        clashes.report(row, true, receivers.rows_at(network.transmitter(row).station.site));
    });
    // A clash is told at its transmitter, unless that is not among the rows.
    if (rows.first > 0) {
        const SiteIndex transmitters(network, Role::transmitter);
        for (int row = rows.first; row < rows.last; ++row) {
            std::vector<int> others = transmitters.rows_at(network.receiver(row).station.site);
            std::erase_if(others, [&](int other) { return other >= rows.first; });
            clashes.report(row, false, std::move(others));
        }
    }
}

} // namespace rikaku
