#include "rikaku/scenarios/link_table.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/table_reader.hpp"
#include "rikaku/scenarios/text.hpp"

#include <unordered_map>

namespace rikaku {
namespace {

using Column = TableReader::Column;

struct EndColumns {
    Column lat, lon, height, antenna, gain, feeder;
};

class LinkReader {
public:
    LinkReader(TableReader& table, Equipment& equipment, Faults& faults)
        : table_(&table), equipment_(&equipment), faults_(&faults), id_(table.column("id")),
          hop_(table.optional_column("hop")), tx_(end_columns("tx_", faults)), rx_(end_columns("rx_", faults)),
          frequency_(table.column("frequency_mhz")), polarization_(table.column("polarization")),
          power_(table.column("power_dbm")), bandwidth_(table.optional_column("bandwidth_mhz")),
          system_(bandwidth_ ? table.optional_column("system") : table.column("system")),
          locked_(table.optional_column("locked")), sensitivity_(table.optional_column("sensitivity_dbm")),
          noise_figure_(table.optional_column("noise_figure_db")) {}

    LinkLabel label() {
        const std::string id(table_->required_text(id_).value_or(""));
        const auto [first, is_new] = line_of_id_.try_emplace(id, table_->line());
        if (!is_new && !id.empty()) {
            table_->fault(id_, fmt::format("is a duplicate of line {}; give each row its own id", first->second));
        }
        return {id,
                std::string(table_->text(hop_)),
                table_->line(),
                locked(),
                {own_figure(sensitivity_, allowed::level), own_figure(noise_figure_, allowed::noise_figure)}};
    }

    LinkSpec link() {
        const LinkSpec link{station(tx_),
                            station(rx_),
                            {table_->number(frequency_, allowed::frequency).value_or(unread), system(), polarization()},
                            table_->number(power_, allowed::power).value_or(unread)};
        check_length(link.tx.place, link.rx.place);
        return link;
    }

private:
    EndColumns end_columns(const std::string& end, Faults& faults) {
        EndColumns columns{table_->column(end + "lat"),      table_->column(end + "lon"),
                           table_->column(end + "height_m"), table_->column(end + "antenna"),
                           table_->column(end + "gain_dbi"), table_->optional_column(end + "feeder_db")};
        if (!columns.feeder) {
            faults.warn(table_->location(),
                        fmt::format("there is no column \"{}\", so that loss is taken as 0 dB", columns.feeder.name));
        }
        return columns;
    }

    LatLon place(const EndColumns& end) {
        const std::optional<double> lat = parse_number(table_->text(end.lat));
        const std::optional<double> lon = parse_number(table_->text(end.lon));
        if (lat && lon && allowed::latitude.contains(*lat) && allowed::longitude.contains(*lon)) {
            return {*lat, *lon};
        }
        if (lat && lon && look_swapped(*lat, *lon)) {
            table_->fault(
                end.lat, fmt::format("cannot be a latitude; {} and {} seem to be swapped", end.lat.name, end.lon.name));
        } else {
            table_->number(end.lat, allowed::latitude);
            table_->number(end.lon, allowed::longitude);
        }
        return {unread, unread};
    }

    StationSpec station(const EndColumns& end) {
        StationSpec station{place(end), table_->number(end.height, allowed::mast).value_or(unread), 0,
                            table_->number(end.feeder, allowed::feeder).value_or(0)};
        const std::optional<double> gain_dbi = table_->number(end.gain, allowed::gain);
        if (const std::optional<std::string_view> antenna = table_->required_text(end.antenna)) {
            station.pattern = checked(equipment_->pattern(*antenna, gain_dbi), end.antenna);
        }
        return station;
    }

    int system() {
        const bool by_bandwidth = table_->text(system_).empty() && bandwidth_;
        const std::optional<std::string_view> name = by_bandwidth ? "generic" : table_->required_text(system_);
        if (!name) {
            return 0;
        }
        std::optional<double> bandwidth_mhz;
        if (bandwidth_ && equipment_->is_scalable(*name)) {
            bandwidth_mhz = table_->number(bandwidth_, allowed::bandwidth).value_or(1);
        }
        return checked(equipment_->system(*name, bandwidth_mhz), system_);
    }

    Polarization polarization() {
        const std::optional<std::string_view> text = table_->required_text(polarization_);
        const std::optional<Polarization> value = text ? parse_polarization(*text) : Polarization::other;
        if (!value) {
            table_->fault(polarization_, fmt::format("is not known; write {}", polarization_choices));
        }
        return value.value_or(Polarization::other);
    }

    bool locked() {
        const std::string word = lower_case(table_->text(locked_));
        const bool yes = word == "1" || word == "true" || word == "yes" || word == "y";
        if (!yes && !word.empty() && word != "0" && word != "false" && word != "no" && word != "n") {
            table_->fault(locked_, "is not known; write true, false or nothing");
        }
        return yes;
    }

    /// Tables from before these columns had a meaning may hold anything in them, so a wrong cell is no fault.
    std::optional<double> own_figure(const Column& column, const Allowed& allowed) {
        const std::string_view text = table_->text(column);
        const std::optional<double> value = text.empty() ? std::nullopt : parse_number(text);
        if (text.empty() || (value && allowed.contains(*value))) {
            return value;
        }
        faults_->warn(table_->location(), fmt::format("{} {} is not a number from {}, so the system's figure is used",
                                                      column.name, in_quotes(text), allowed.describe()));
        return std::nullopt;
    }

    int checked(const Lookup& lookup, const Column& column) {
        if (!lookup.problem.empty()) {
            table_->fault(column, lookup.problem);
        }
        return lookup.index;
    }

    void check_length(LatLon tx, LatLon rx) {
        const double length_km = geodesic_between(make_site(tx), make_site(rx)).distance_km;
        if (length_km < allowed::path_length.least) {
            table_->fault(fmt::format("the link has zero length: both ends are at {}, {}; correct one of them",
                                      tx.lat_deg, tx.lon_deg));
        } else if (length_km > allowed::path_length.greatest) {
            table_->fault(fmt::format(
                "the link from {}, {} to {}, {} is longer than {:g} km; look for a wrong sign or swapped coordinates",
                tx.lat_deg, tx.lon_deg, rx.lat_deg, rx.lon_deg, allowed::path_length.greatest));
        }
    }

    TableReader* table_;
    Equipment* equipment_;
    Faults* faults_;
    Column id_, hop_;
    EndColumns tx_, rx_;
    Column frequency_, polarization_, power_, bandwidth_, system_, locked_, sensitivity_, noise_figure_;
    std::unordered_map<std::string, int> line_of_id_;
};

} // namespace

void read_link_table(const std::filesystem::path& file, Scenario& scenario, Equipment& equipment, Faults& faults) {
    const std::size_t rows_before = scenario.link_labels.size();
    TableReader table(file, "id", faults);
    LinkReader reader(table, equipment, faults);
    while (table.next_row()) {
        scenario.link_labels.push_back(reader.label());
        scenario.network.links.push_back(reader.link());
    }
    if (scenario.link_labels.size() == rows_before) {
        faults.warn({file.string()}, "the table has no rows, so nothing transmits");
    }
}

} // namespace rikaku
