#include "rikaku/scenarios/scenario.hpp"

#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <utility>

namespace rikaku {

bool Scenario::system_breaks_band(int system, double frequency_mhz) const {
    const std::vector<Band>& bands = catalog.systems.at(system_names[system]).conditions.bands;
    const double half_mhz = network.systems[system].occupied_mhz / 2 - 1e-6;
    return !bands.empty() && std::ranges::none_of(bands, [&](const Band& band) {
        return frequency_mhz - half_mhz >= band.low_mhz && frequency_mhz + half_mhz <= band.high_mhz;
    });
}

Location Scenario::location_of(int row) const {
    const int links = static_cast<int>(link_labels.size());
    if (row >= links) {
        return protected_labels[row - links].where;
    }
    if (const int source = link_labels[row].source; source > 0) {
        return {edit_sources[source - 1], link_labels[row].line};
    }
    return {(row < first_new_link ? links_file : new_links_file).string(), link_labels[row].line};
}

std::vector<int> Scenario::drop_removed_rows() {
    std::vector<int> new_rows(network.receiver_count());
    int next = 0;
    for (std::size_t row = 0; row < new_rows.size(); ++row) {
        new_rows[row] = row < network.links.size() && network.links[row].is_removed() ? -1 : next++;
    }
    const auto close_gaps = [&](auto& items) {
        std::size_t kept = 0;
        for (std::size_t row = 0; row < items.size(); ++row) {
            if (new_rows[row] >= 0) {
                std::swap(items[kept++], items[row]);
            }
        }
        items.resize(kept);
    };
    first_new_link -= static_cast<int>(std::count(new_rows.begin(), new_rows.begin() + first_new_link, -1));
    close_gaps(network.links);
    close_gaps(link_labels);
    std::ranges::for_each(own_columns, close_gaps, &OwnColumn::cells);
    for (MapRequest& map : maps) {
        map.spec.station = map.spec.station < 0 ? -1 : new_rows[map.spec.station];
    }
    return new_rows;
}

std::optional<int> Scenario::find_receiver(std::string_view id) const {
    for (int row = 0; row < network.receiver_count(); ++row) {
        if (receiver_id(row) == id) {
            return row;
        }
    }
    return std::nullopt;
}

void Scenario::name_rows(std::vector<Finding>& findings) const {
    std::map<std::pair<std::string, int>, std::vector<Finding*>> waiting;
    for (Finding& one : findings) {
        for (const int line : one.rows.empty() ? std::exchange(one.lines, {}) : std::vector<int>()) {
            waiting[{one.file, line}].push_back(&one);
        }
    }
    for (int row = 0; row < network.receiver_count() && !waiting.empty(); ++row) {
        const Location where = location_of(row);
        if (const auto found = waiting.extract({where.file, where.line})) {
            for (Finding* const one : found.mapped()) {
                one->rows.push_back(receiver_id(row));
                one->id = one->rows.front();
            }
        }
    }
}

std::vector<std::string> Scenario::ids_of(const std::vector<int>& rows) const {
    std::vector<std::string> ids(rows.size());
    std::ranges::transform(rows, ids.begin(), [&](int row) { return receiver_id(row); });
    return ids;
}

std::string Scenario::unknown_receiver(std::string_view id) const {
    std::vector<std::string> ids(network.receiver_count());
    for (std::size_t row = 0; row < ids.size(); ++row) {
        ids[ids.size() - 1 - row] = receiver_id(row);
    }
    std::erase(ids, "");
    return fmt::format("names {}, which is no link or protected station; {}", in_quotes(id), suggestion(id, ids));
}

} // namespace rikaku
