#include "rikaku/scenarios/selection.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/scenarios/row_cells.hpp"
#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>

namespace rikaku {
namespace {

bool is_listed(const std::vector<std::string>& names, const std::string& name) {
    return names.empty() || std::ranges::find(names, name) != names.end();
}

bool is_in_band(const std::vector<Band>& bands, double frequency_mhz) {
    return bands.empty() || std::ranges::any_of(bands, [&](const Band& band) {
               return frequency_mhz >= band.low_mhz && frequency_mhz <= band.high_mhz;
           });
}

/// Narrows the ends down, one criterion at a time.
class Sieve {
public:
    Sieve(const Scenario& scenario, Side side) : scenario_(&scenario) {
        for (int row = 0; row < static_cast<int>(scenario.network.links.size()); ++row) {
            for (const bool transmits : {true, false}) {
                if ((side == Side::both || transmits == (side == Side::tx)) && !station({row, transmits}).is_absent) {
                    ends_.push_back({row, transmits});
                }
            }
        }
        if (ends_.empty()) {
            throw InputError("the scenario has no links with that end, and protected stations do not vary");
        }
    }

    const std::vector<LinkEnd>& ends() const { return ends_; }

    const StationSpec& station(LinkEnd end) const {
        const LinkSpec& link = scenario_->network.links[end.row];
        return end.transmits ? link.tx : link.rx;
    }

    /// `what_they_have` describes the ends that were left before, in case none passes.
    template <class Test, class Describe>
    void keep(const std::string& key, const Test& passes, const Describe& what_they_have) {
        if (std::ranges::none_of(ends_, passes)) {
            throw InputError(
                fmt::format("{} leaves none of the {} stations{}; {}", key, ends_.size(),
                            narrowed_by_.empty() ? "" : fmt::format(" that match {}", fmt::join(narrowed_by_, " and ")),
                            what_they_have()));
        }
        if (std::erase_if(ends_, std::not_fn(passes)) > 0) {
            narrowed_by_.push_back(key);
        }
    }

    /// Keeps the ends whose text is one of `wanted`, or the same number as one.
    template <class TextOf>
    void keep_texts(const std::string& key, const std::vector<std::string>& wanted, const TextOf& text_of) {
        const std::set<std::string, std::less<>> texts(wanted.begin(), wanted.end());
        std::set<std::optional<double>> numbers;
        std::ranges::transform(wanted, std::inserter(numbers, numbers.end()), parse_number);
        numbers.erase(std::nullopt);
        const auto passes = [&](LinkEnd end) {
            return wanted.empty() || texts.contains(text_of(end)) ||
                   (!numbers.empty() && numbers.contains(parse_number(text_of(end))));
        };
        keep(key, passes, [&] {
            std::set<std::string> present;
            std::ranges::transform(ends_, std::inserter(present, present.end()), text_of);
            return "none has " + in_quotes(wanted.front()) + "; " +
                   suggestion(wanted.front(), {present.begin(), present.end()});
        });
    }

private:
    const Scenario* scenario_;
    std::vector<LinkEnd> ends_;
    std::vector<std::string> narrowed_by_;
};

void keep_in_bounds(Sieve& sieve, const Bounds& box) {
    const auto place_of = [&](LinkEnd end) {
        const LatLon place = sieve.station(end).place;
        return LatLon{place.lat_deg, unwrap_lon(place.lon_deg, (box.west + box.east) / 2)};
    };
    const auto passes = [&](LinkEnd end) {
        const auto [lat, lon] = place_of(end);
        return lat >= box.south && lat <= box.north && lon >= box.west && lon <= box.east;
    };
    sieve.keep("bounds", passes, [&] {
        Bounds all = Bounds::empty();
        std::ranges::for_each(sieve.ends(), [&](LinkEnd end) { all.include(place_of(end)); });
        return fmt::format("they lie within [{:.3f}, {:.3f}, {:.3f}, {:.3f}]", all.south, all.west, all.north,
                           all.east);
    });
}

std::vector<std::string> edited_column(const Scenario& scenario, const std::string& name) {
    std::vector<std::string> cells(scenario.link_labels.size());
    bool is_known = false;
    for (int row = 0; row < std::ssize(cells); ++row) {
        const Cells all = cells_of(scenario, row);
        const auto cell = all.find(plain_column_name(scenario, name));
        is_known = is_known || cell != all.end();
        cells[row] = cell == all.end() ? "" : cell->second;
    }
    if (!is_known) {
        throw InputError("the table has no column " + in_quotes(name));
    }
    return cells;
}

} // namespace

std::vector<std::string> read_link_column(const Scenario& scenario, const std::string& name) {
    if (scenario.is_edited) {
        return edited_column(scenario, name);
    }
    Faults faults;
    TableReader table = open_link_table(scenario.links_file, scenario.table_format, faults);
    const std::vector<std::string>& written = table.header().written();
    const auto as_written = std::ranges::find(written, Header::plain_name(name));
    const TableReader::Column column = table.named_column(
        as_written == written.end() ? Header::plain_name(name) : table.header().names()[as_written - written.begin()]);
    if (!column) {
        throw InputError(fmt::format("{} has no column {}; {}", scenario.links_file.string(), in_quotes(name),
                                     suggestion(name, written)));
    }
    std::vector<std::string> cells;
    while (table.next_row()) {
        // Numbers in another unit or form become plain ones.
        const bool is_plain = column.given == nullptr && (name == "id" || parse_number(table.text(column)));
        const std::optional<double> number = is_plain ? std::nullopt : table.peek_number(column);
        cells.push_back(number ? fmt::to_string(*number) : std::string(table.text(column)));
    }
    faults.throw_if_any();
    return cells;
}

std::uint64_t antenna_key(const Scenario& scenario, LinkEnd end) {
    const LinkLabel& label = scenario.link_labels[end.row];
    const LinkSpec& link = scenario.network.links[end.row];
    const LatLon place = (end.transmits ? link.tx : link.rx).place;
    std::uint64_t key = label.hop.empty() ? 0 : 1;
    const auto mix = [&](std::uint64_t word) { key = Random(key ^ word).bits(); };
    std::ranges::for_each(label.hop.empty() ? label.id : label.hop, [&](unsigned char byte) { mix(byte); });
    mix(std::llround(1e5 * place.lat_deg));
    mix(std::llround(1e5 * unwrap_lon(place.lon_deg, 0)));
    return key;
}

std::vector<std::uint64_t> antennas_of(const Scenario& scenario, const std::vector<LinkEnd>& ends) {
    std::vector<std::uint64_t> keys(ends.size());
    std::ranges::transform(ends, keys.begin(), [&](LinkEnd end) { return antenna_key(scenario, end); });
    std::ranges::sort(keys);
    keys.erase(std::ranges::unique(keys).begin(), keys.end());
    return keys;
}

std::vector<LinkEnd> selected_ends(const Scenario& scenario, const Selection& select) {
    Sieve sieve(scenario, select.side);
    const auto frequency_of = [&](LinkEnd end) { return scenario.network.emission_of(end.row).frequency_mhz; };
    sieve.keep(
        "band_mhz", [&](LinkEnd end) { return is_in_band(select.bands, frequency_of(end)); },
        [&] {
            const auto [lowest, highest] = std::ranges::minmax(sieve.ends(), {}, frequency_of);
            return fmt::format("their frequencies are from {} to {} MHz", frequency_of(lowest), frequency_of(highest));
        });
    sieve.keep_texts("antenna", select.antennas, [&](LinkEnd end) -> const std::string& {
        return scenario.pattern_names[sieve.station(end).pattern];
    });
    sieve.keep_texts("system", select.systems,
                     [&](LinkEnd end) -> const std::string& { return scenario.system_name_of(end.row); });
    if (select.bounds) {
        keep_in_bounds(sieve, *select.bounds);
    }
    for (const auto& [name, values] : select.columns) {
        const std::vector<std::string> cells = read_link_column(scenario, name);
        sieve.keep_texts("columns." + name, values, [&](LinkEnd end) -> const std::string& { return cells[end.row]; });
    }
    if (const std::optional<double> percent = select.percent) {
        const std::vector<std::uint64_t> antennas = antennas_of(scenario, sieve.ends());
        const Lottery lottery(antennas, select.seed, *percent);
        sieve.keep(
            "percent", [&](LinkEnd end) { return lottery.wins(antenna_key(scenario, end)); },
            [&] { return fmt::format("{:g} % of their {} antennas rounds to 0", *percent, antennas.size()); });
    }
    return sieve.ends();
}

bool selects_probe(const Scenario& scenario, const Selection& select, const MapSpec& map) {
    const Emission& channel = map.probe.channels.front();
    return select.can_hold_probes() && select.side != (map.kind == MapKind::reception ? Side::tx : Side::rx) &&
           is_in_band(select.bands, channel.frequency_mhz) &&
           is_listed(select.systems, scenario.system_names[channel.system]) &&
           is_listed(select.antennas, scenario.pattern_names[map.probe.station.pattern]);
}

} // namespace rikaku
