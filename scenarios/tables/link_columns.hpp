#pragma once

#include "rikaku/gis/datum.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"

namespace rikaku {

/// Each in its first unit.
const std::vector<std::string>& link_column_names();

inline TableReader open_link_table(const std::filesystem::path& file, const TableFormat& format, Faults& faults) {
    return {file, link_column_names(), faults, format};
}

/// A quantity that either of two columns can give, such as the power or the EIRP.
struct EitherColumn {
    TableReader::Column column;
    bool is_second = false;

    EitherColumn(TableReader& table, const std::string& first, const std::string& second);
};

/// The coordinates of one end, "tx_" or "rx_".
class PlaceColumns {
public:
    PlaceColumns(TableReader& table, const std::string& end, const Datum& datum);

    /// In WGS 84; NaN after a fault. `as_given` gets it in the table's crs.
    LatLon read(LatLon* as_given = nullptr) const;
    /// Whether both cells of the row are empty.
    bool is_blank() const { return table_->text(lat_.whole).empty() && table_->text(lon_.whole).empty(); }

private:
    struct Coordinate {
        TableReader::Column whole, minutes, seconds, hemisphere;
    };

    Coordinate coordinate(const std::string& name);
    std::optional<double> degrees(const Coordinate& coordinate, bool is_latitude) const;
    std::optional<LatLon> given_place() const;

    TableReader* table_;
    const Datum* datum_;
    Coordinate lat_, lon_;
};

} // namespace rikaku
