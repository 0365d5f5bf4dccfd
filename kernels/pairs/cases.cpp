#include "rikaku/kernels/pairs/cases.hpp"

#include <algorithm>
#include <map>

namespace rikaku {
namespace {

/// Gives each list of differing members a new number, and a list of equal ones their own.
class MixtureNumbers {
public:
    MixtureNumbers(std::vector<std::vector<int>>& lists, std::size_t first_number)
        : lists_(&lists), first_number_(first_number) {}

    int number_of(const std::vector<int>& members) {
        if (std::ranges::count(members, members.front()) == std::ssize(members)) {
            return members.front();
        }
        const auto [entry, is_new] = numbers_.try_emplace(members, static_cast<int>(first_number_ + lists_->size()));
        if (is_new) {
            lists_->push_back(members);
        }
        return entry->second;
    }

private:
    std::vector<std::vector<int>>* lists_;
    std::size_t first_number_;
    std::map<std::vector<int>, int> numbers_;
};

} // namespace

Cases::Cases(const NetworkSpec& spec, const std::vector<ProbeSpec>& probes, int count)
    : time_percents_(count, spec.propagation.time_percent) {
    rows_.reserve((spec.receiver_count() + probes.size()) * count);
    const auto add = [&](const RowCase& row) { rows_.insert(rows_.end(), count, row); };
    for (const LinkSpec& link : spec.links) {
        add({link.tx.pattern, link.rx.pattern, link.emission.system, link.power_dbm});
    }
    for (const ProtectedSpec& station : spec.protected_stations) {
        add({station.station.pattern, station.station.pattern, station.emission.system, 0});
    }
    for (const ProbeSpec& probe : probes) {
        add({probe.station.pattern, probe.station.pattern, probe.channels.front().system, probe.power_dbm});
    }
}

Envelopes::Envelopes(const NetworkSpec& spec, const Cases& cases) : varied(&cases), rows(cases.rows()) {
    MixtureNumbers pattern_numbers(patterns, spec.patterns.size());
    MixtureNumbers system_numbers(systems, spec.systems.size());
    std::vector<int> members(cases.count());
    for (int row = 0; row < cases.rows(); ++row) {
        const auto all_of = [&](int RowCase::* field) -> const std::vector<int>& {
            for (int c = 0; c < cases.count(); ++c) {
                members[c] = cases.at(row, c).*field;
            }
            return members;
        };
        rows[row] = {pattern_numbers.number_of(all_of(&RowCase::tx_pattern)),
                     pattern_numbers.number_of(all_of(&RowCase::rx_pattern)),
                     system_numbers.number_of(all_of(&RowCase::system))};
    }
}

} // namespace rikaku
