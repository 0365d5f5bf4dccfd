#include "rikaku/scenarios/tables/profile_file.hpp"

#include "rikaku/scenarios/tables/table_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <map>

namespace rikaku {
namespace {

/// The column of that name, or else the first whose header begins in one of the other ways.
TableReader::Column column_like(TableReader& table, const std::string& name,
                                const std::vector<std::string>& beginnings) {
    for (const std::string& header : table.header().names()) {
        if (!table.optional_column(name) &&
            std::ranges::any_of(beginnings, [&](const std::string& start) { return header.starts_with(start); })) {
            return table.optional_column(header);
        }
    }
    return table.optional_column(name);
}

int zone_of(TableReader& table, const TableReader::Column& column) {
    static const std::map<std::string, int> zones{
        {"coastal", 0},      {"a1", 0},          {"1", 0},         {"inland", cell::inland}, {"a2", cell::inland},
        {"2", cell::inland}, {"sea", cell::sea}, {"b", cell::sea}, {"3", cell::sea}};
    const auto found = zones.find(lower_case(column ? table.text(column) : "inland"));
    if (found == zones.end()) {
        table.fault(column, "is not known; write coastal, inland or sea");
        return cell::inland;
    }
    return found->second;
}

} // namespace

ListedProfile read_profile_file(const std::filesystem::path& file) {
    Faults faults;
    TableReader table(file, {"distance_km", "d_(km)", "d(km)", "height_m", "cover_m"}, faults);
    const TableReader::Column distance = column_like(table, "distance_km", {"d_(km)", "d(km)"});
    const TableReader::Column height = table.column(column_like(table, "height_m", {"h(m)", "h_(m)"}).name);
    const TableReader::Column clutter = column_like(table, "cover_m", {"ground_cover"});
    const TableReader::Column zone = column_like(table, "zone", {"zone"});
    std::vector<ListedProfile::Entry> entries;
    double last_km = -1;
    while (table.next_row()) {
        const std::optional<double> x_km = table.number(distance, {0, allowed::path_length.greatest, "km"});
        if (x_km && (entries.empty() ? *x_km != 0 : *x_km < last_km + 1e-6)) {
            table.fault(distance, "is out of order; distances must start at 0 and rise");
        }
        last_km = x_km.value_or(last_km);
        entries.push_back({last_km, table.number(height, {-500, 9000, "m"}).value_or(0),
                           table.number(clutter, {0, 1000, "m"}).value_or(0), zone_of(table, zone)});
    }
    if (entries.size() < 3 && faults.count() == 0) {
        faults.add({file.string()}, "a profile needs at least three points; add one between the ends");
    }
    faults.throw_if_any();
    return ListedProfile(std::move(entries));
}

} // namespace rikaku
