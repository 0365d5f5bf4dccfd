#include "rikaku/scenarios/tables/link_columns.hpp"

#include "rikaku/scenarios/tables/numbers.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {

const std::vector<std::string>& link_column_names() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all{
            "id",      "hop",           "frequency_mhz", "polarization",    "power_dbm",       "eirp_dbm",
            "system",  "bandwidth_mhz", "locked",        "sensitivity_dbm", "noise_figure_db", "group",
            "xpic_db", "wanted_dbm",    "atpc_range_db"};
        for (const std::string end : {"tx_", "rx_"}) {
            for (const char* name :
                 {"lat", "lat_min", "lat_sec", "lat_hemisphere", "lon", "lon_min", "lon_sec", "lon_hemisphere",
                  "height_m", "height_asl_m", "antenna", "gain_dbi", "feeder_db", "azimuth_deg", "elevation_deg"}) {
                all.push_back(end + name);
            }
        }
        return all;
    }();
    return names;
}

EitherColumn::EitherColumn(TableReader& table, const std::string& first, const std::string& second)
    : column(table.optional_column(first)) {
    if (column) {
        return;
    }
    is_second = table.optional_column(second) || (table.named_column(second) && !table.named_column(first));
    column = table.column(is_second ? second : first);
}

PlaceColumns::PlaceColumns(TableReader& table, const std::string& end, const Datum& datum)
    : table_(&table), datum_(&datum), lat_(coordinate(end + "lat")), lon_(coordinate(end + "lon")) {}

PlaceColumns::Coordinate PlaceColumns::coordinate(const std::string& name) {
    Coordinate columns{table_->column(name), table_->named_column(name + "_min"), table_->named_column(name + "_sec"),
                       table_->optional_column(name + "_hemisphere")};
    // Beside a plain "tx_lat", a lone "tx_lat_min" is rather a minimum.
    if (!columns.seconds && columns.whole.name == name) {
        columns.minutes = {};
    }
    return columns;
}

namespace {

/// Some registers put the minus sign on every part, or on the first part that is not 0. This leaves the parts without
/// it, and tells whether the whole is negative. It gives nothing if the signs contradict each other.
std::optional<bool> take_signs(double degrees, std::string& minutes, std::string& seconds) {
    bool is_negative = std::signbit(degrees);
    bool may_turn = degrees == 0;
    for (std::string* part : {&minutes, &seconds}) {
        const bool has_minus = part->starts_with('-');
        if (has_minus && !is_negative && !may_turn) {
            return std::nullopt;
        }
        is_negative = is_negative || has_minus;
        part->erase(0, has_minus ? 1 : 0);
        // A table of floats writes 28 as 28.0.
        if (const double number = parse_number(*part).value_or(0.5); number == floor(number)) {
            *part = fmt::format("{:.0f}", number);
        }
        may_turn = may_turn && parse_number(*part) == 0;
    }
    return is_negative;
}

} // namespace

std::optional<double> PlaceColumns::degrees(const Coordinate& coordinate, bool is_latitude) const {
    const std::optional<std::string_view> text = table_->required_text(coordinate.whole);
    if (!text) {
        return std::nullopt;
    }
    // The parts are read as one text, since the hemisphere may stand in any of them.
    std::string joined(*text);
    if (const std::optional<Degrees> whole = coordinate.minutes ? parse_degrees(*text) : std::nullopt;
        whole && whole->value == floor(whole->value)) {
        std::string minutes = folded(table_->required_text(coordinate.minutes).value_or("0"));
        std::string seconds = folded(table_->required_text(coordinate.seconds).value_or(""));
        const std::optional<bool> is_negative = take_signs(whole->value, minutes, seconds);
        if (!is_negative) {
            table_->fault(coordinate.whole,
                          "is positive, but its minutes or seconds are negative; put the sign on the degrees");
            return std::nullopt;
        }
        joined = parse_number(*text) ? fmt::format("{}{:g}", *is_negative ? "-" : "", abs(whole->value)) : joined;
        joined += fmt::format(" {} {}", minutes, seconds);
    }
    if (coordinate.hemisphere) {
        joined += fmt::format(" {}", table_->text(coordinate.hemisphere));
    }
    const std::optional<Degrees> given = parse_degrees(trimmed(joined));
    if (!given) {
        table_->fault(fmt::format("{} {} is not a number of degrees; write it as 35.6895 or 35°41'22.2\"N",
                                  coordinate.whole.name, in_quotes(trimmed(joined))));
        return std::nullopt;
    }
    if (given->axis == (is_latitude ? Axis::longitude : Axis::latitude)) {
        table_->fault(coordinate.whole,
                      fmt::format("is a {}; {} and {} seem to be swapped", is_latitude ? "longitude" : "latitude",
                                  lat_.whole.name, lon_.whole.name));
        return std::nullopt;
    }
    return given->value;
}

std::optional<LatLon> PlaceColumns::given_place() const {
    if (!datum_->has_degrees()) {
        const std::optional<double> north = table_->number(lat_.whole, allowed::grid_coordinate);
        const std::optional<double> east = table_->number(lon_.whole, allowed::grid_coordinate);
        return north && east ? std::optional(LatLon{*north, *east}) : std::nullopt;
    }
    const std::optional<double> lat = degrees(lat_, true);
    const std::optional<double> lon = degrees(lon_, false);
    if (lat && lon && look_swapped(*lat, *lon)) {
        table_->fault(lat_.whole, fmt::format("cannot be a latitude; {} and {} seem to be swapped", lat_.whole.name,
                                              lon_.whole.name));
        return std::nullopt;
    }
    const auto check = [&](const Coordinate& coordinate, std::optional<double> value, const Allowed& allowed) {
        if (value && !allowed.contains(*value)) {
            table_->fault(coordinate.whole, "is out of range; it must be from " + allowed.describe());
        }
        return value && allowed.contains(*value);
    };
    const bool has_lat = check(lat_, lat, allowed::latitude);
    return check(lon_, lon, allowed::longitude) && has_lat ? std::optional(LatLon{lat.value_or(0), lon.value_or(0)})
                                                           : std::nullopt;
}

LatLon PlaceColumns::read(LatLon* as_given) const {
    if (const std::optional<LatLon> given = given_place()) {
        if (as_given != nullptr) {
            *as_given = *given;
        }
        const std::optional<LatLon> place = datum_->to_wgs84(given->lat_deg, given->lon_deg);
        if (place && allowed::latitude.contains(place->lat_deg)) {
            return *place;
        }
        table_->fault(lat_.whole, fmt::format("with {} {} lies outside the area of the scenario's crs; the first runs "
                                              "north and the second east",
                                              lon_.whole.name, table_->text(lon_.whole)));
    }
    return {unread, unread};
}

} // namespace rikaku
