#include "rikaku/scenarios/readers/places_reader.hpp"

#include "rikaku/scenarios/tables/link_columns.hpp"

namespace rikaku {

std::vector<NamedPlace> read_places(const std::filesystem::path& file) {
    std::vector<NamedPlace> places;
    if (file.empty()) {
        return places;
    }
    Faults faults;
    TableReader table(file, {"name", "lat", "lon"}, faults);
    const TableReader::Column name = table.column("name");
    const Datum wgs84;
    const PlaceColumns place(table, "", wgs84);
    while (table.next_row()) {
        places.push_back({std::string(table.required_text(name).value_or("")), place.read()});
    }
    if (places.empty() && faults.count() == 0) {
        faults.add({file.string()}, "it lists no place; give a row with name, lat and lon for each");
    }
    faults.throw_if_any();
    return places;
}

} // namespace rikaku
