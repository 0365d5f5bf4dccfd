#include "rikaku/scenarios/readers/link_table.hpp"

#include "rikaku/kernels/base/room.hpp"
#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/open_channels.hpp"
#include "rikaku/scenarios/readers/id_index.hpp"
#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

using Column = TableReader::Column;

struct EndColumns {
    PlaceColumns place;
    EitherColumn height; ///< Above the ground, or else above sea level.
    Column antenna, gain, feeder, azimuth, elevation;
};

class LinkReader {
public:
    LinkReader(TableReader& table, const Scenario& scenario, bool is_new, Equipment& equipment, Faults& faults)
        : table_(&table), scenario_(&scenario), is_new_(is_new), equipment_(&equipment), faults_(&faults),
          id_(table.column("id")), hop_(table.optional_column("hop")), tx_(end_columns("tx_", "rx_", scenario.datum)),
          rx_(end_columns("rx_", "tx_", scenario.datum)), frequency_(table.column("frequency_mhz")),
          polarization_(table.column("polarization")), bandwidth_(table.optional_column("bandwidth_mhz")),
          system_(bandwidth_ ? table.optional_column("system") : table.column("system")),
          locked_(table.optional_column("locked")), sensitivity_(table.optional_column("sensitivity_dbm")),
          noise_figure_(table.optional_column("noise_figure_db")), group_(table.optional_column("group")),
          xpic_(table.optional_column("xpic_db")), wanted_(table.optional_column("wanted_dbm")),
          atpc_(table.optional_column("atpc_range_db")) {
        if (tx_) {
            power_.emplace(table, "power_dbm", "eirp_dbm");
        }
    }

    void add_label(std::vector<LinkLabel>& labels, IdIndex& ids) {
        LinkLabel& label = labels.emplace_back(LinkLabel{std::string(table_->required_text(id_).value_or("")),
                                                         std::string(table_->text(hop_)), table_->line()});
        if (const LinkLabel* const first = ids.add_last(labels); first != nullptr && !label.id.empty()) {
            table_->fault(id_, fmt::format("is a duplicate of line {}; give each row its own id", first->line));
        }
        label.locked = locked();
        constexpr std::string_view instead = "part.use_system_figure";
        label.own = {optional_figure(sensitivity_, allowed::level, instead),
                     optional_figure(noise_figure_, allowed::noise_figure, instead)};
        label.group = table_->text(group_) == "-" ? "" : table_->text(group_);
        label.seeks_channel = seeks_channel();
    }

    LinkSpec link(LinkLabel& label) {
        LinkSpec link;
        const std::optional<Emission> stand_in = seeks_channel() ? std::optional(stand_in_emission()) : std::nullopt;
        const double frequency_mhz =
            stand_in ? stand_in->frequency_mhz : table_->number(frequency_, allowed::frequency).value_or(unread);
        link.atpc_range_db = float(optional_figure(atpc_, allowed::fade, "part.power_not_lowered").value_or(0));
        const bool sends = has_end(tx_, rx_, "part.transmitter");
        const bool receives = has_end(rx_, tx_, "part.receiver");
        if (tx_ && power_ && sends) {
            const EitherColumn& power = *power_;
            const std::pair<StationSpec, double> with_gain = station(*tx_, frequency_mhz, receives, label.given[0]);
            label.gives_eirp = power.is_second;
            link.tx = with_gain.first;
            link.power_dbm = power_dbm(power, with_gain.second - link.tx.feeder_db);
        }
        if (rx_ && receives) {
            link.rx = station(*rx_, frequency_mhz, sends, label.given[1]).first;
            link.xpic_db = float(optional_figure(xpic_, allowed::cancellation, "part.nothing_cancelled").value_or(0));
            link.wanted_dbm = optional_figure(wanted_, allowed::level, "part.no_level_stated");
        }
        const std::size_t faults_before = faults_->count();
        link.emission = stand_in ? *stand_in : Emission{frequency_mhz, system(), polarization()};
        if (sends && receives) {
            check_length(link.tx.place, link.rx.place);
            if (link.wanted_dbm > link.power_dbm) {
                table_->fault(
                    wanted_,
                    fmt::format("is more than the {:g} dBm that its transmitter sends; it may lack its minus sign",
                                link.power_dbm));
            }
        } else if (sends || receives) {
            StationSpec& absent = sends ? link.rx : link.tx;
            absent = sends ? link.tx : link.rx;
            absent.is_absent = true;
            if (receives && faults_->count() == faults_before) {
                check_lone_receiver(link);
            }
        } else {
            table_->fault("the row has neither a transmitter nor a receiver; give the position of one");
            link.tx.place = link.rx.place = {unread, unread};
        }
        return link;
    }

private:
    bool seeks_channel() const { return is_new_ && frequency_ && table_->text(frequency_).empty(); }

    /// One of the channels that the row could have. Its polarisation may be empty too.
    Emission stand_in_emission() {
        constexpr double one_band = 1.1;
        const std::size_t faults_before = faults_->count();
        Emission emission{unread, system(),
                          table_->text(polarization_).empty() ? Polarization::vertical : polarization()};
        if (faults_->count() > faults_before ||
            std::cmp_greater_equal(emission.system, scenario_->system_names.size())) {
            return emission;
        }
        const std::vector<ChannelPlan> plans = plans_for_system(*scenario_, emission.system);
        const std::string& name = scenario_->system_names[emission.system];
        if (plans.empty()) {
            table_->fault(
                fmt::format("frequency_mhz is empty, and no [[channel_plan]] has a channel for {}; add a plan, "
                            "or give the frequency",
                            name));
            return emission;
        }
        const auto [lowest, highest] = std::ranges::minmax(plans, {}, &ChannelPlan::first_mhz);
        if (highest.first_mhz > one_band * lowest.first_mhz &&
            equipment_->catalog().systems.at(name).conditions.bands.empty()) {
            table_->fault(
                fmt::format("frequency_mhz is empty, and {} could be in the band of {:g} or of {:g} MHz; give the "
                            "system its conditions.bands_mhz, or give the frequency",
                            name, lowest.first_mhz, highest.first_mhz));
        }
        emission.frequency_mhz = first_suitable_mhz(*scenario_, emission.system, lowest).value_or(unread);
        return emission;
    }

    /// A row may lack one end if the other has an aim of its own.
    bool has_end(const std::optional<EndColumns>& end, const std::optional<EndColumns>& other, std::string_view role) {
        if (!end || !end->place.is_blank() || !other || table_->text(other->azimuth).empty()) {
            return end.has_value();
        }
        if (!table_->text(end->height.column).empty()) {
            faults_->warn(table_->location(), finding("end_without_position", words(role)));
        }
        return false;
    }

    void check_lone_receiver(const LinkSpec& link) {
        if (!link.wanted_dbm && equipment_->needs_wanted_level(link.emission.system)) {
            table_->fault("the row has no transmitter, and its system's limit is a ratio to the wanted level; give "
                          "wanted_dbm");
        }
        if (equipment_->needs_fade_margin(link.emission.system)) {
            table_->fault("the row has no transmitter, and its system's limits depend on the path's length; give the "
                          "transmitter, or make it a [[protected]] station");
        }
    }

    /// Nothing if the table has no such end at all, and the other end has an aim of its own.
    std::optional<EndColumns> end_columns(const std::string& end, const std::string& other, const Datum& datum) {
        const auto names_position = [&](const std::string& of) {
            return std::ranges::any_of(table_->header().names(), [&](const std::string& name) {
                return name == of + "lat" || name == of + "lon";
            });
        };
        if (!names_position(end) && names_position(other) && table_->named_column(other + "azimuth_deg") &&
            !table_->named_column(end + "gain_dbi")) {
            return std::nullopt;
        }
        EndColumns columns{{*table_, end, datum},
                           {*table_, end + "height_m", end + "height_asl_m"},
                           table_->column(end + "antenna"),
                           table_->column(end + "gain_dbi"),
                           table_->optional_column(end + "feeder_db"),
                           table_->optional_column(end + "azimuth_deg"),
                           table_->optional_column(end + "elevation_deg")};
        if (!columns.feeder && table_->has_a_value(columns.antenna)) {
            faults_->warn(table_->location(), finding("no_feeder_loss", columns.feeder.name));
        }
        return columns;
    }

    /// With its peak gain.
    std::pair<StationSpec, double> station(const EndColumns& end, double frequency_mhz, bool has_far_end,
                                           LatLon& given) {
        StationSpec station{end.place.read(&given)};
        if (end.height.is_second) {
            station.altitude_m = table_->number(end.height.column, allowed::altitude);
        } else {
            station.mast_m = table_->number(end.height.column, allowed::mast).value_or(unread);
        }
        station.azimuth_deg = aim_deg(end.azimuth, allowed::bearing, has_far_end);
        station.elevation_deg = aim_deg(end.elevation, allowed::elevation, has_far_end);
        station.feeder_db = table_->number(end.feeder, allowed::feeder).value_or(0);
        const std::optional<std::string_view> antenna = table_->required_text(end.antenna);
        std::optional<double> gain_dbi =
            antenna && table_->text(end.gain).empty() ? equipment_->own_gain_dbi(*antenna) : std::nullopt;
        gain_dbi = gain_dbi ? gain_dbi : table_->number(end.gain, allowed::gain);
        if (antenna) {
            station.pattern = checked(equipment_->pattern(*antenna, gain_dbi, frequency_mhz), end.antenna);
        }
        return {station, gain_dbi.value_or(0)};
    }

    std::optional<float> aim_deg(const Column& column, const Allowed& allowed, bool has_far_end) {
        if (table_->text(column).empty()) {
            return std::nullopt;
        }
        return has_far_end ? optional_figure(column, allowed, "part.aimed_at_far_end")
                           : table_->number(column, allowed);
    }

    double power_dbm(const EitherColumn& power, double tx_gain_db) {
        const double above_db = power.is_second ? tx_gain_db : 0;
        const Allowed range{allowed::power.least + above_db, allowed::power.greatest + above_db, allowed::power.unit};
        const double given_dbm = table_->number(power.column, range).value_or(unread);
        return power.is_second ? tidied_db(given_dbm - above_db) : given_dbm;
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
        const std::string word = lower_case(folded(table_->text(locked_)));
        constexpr std::array<std::string_view, 6> yeses{"1", "true", "yes", "y", "はい", "○"};
        constexpr std::array<std::string_view, 7> noes{"", "0", "false", "no", "n", "いいえ", "×"};
        const bool yes = std::ranges::count(yeses, word) > 0;
        if (!yes && std::ranges::count(noes, word) == 0) {
            table_->fault(locked_, "is not known; write true, false or nothing");
        }
        return yes;
    }

    /// Tables from before these columns had a meaning may hold anything in them, so a wrong cell is no fault.
    std::optional<double> optional_figure(const Column& column, const Allowed& allowed, std::string_view instead) {
        const std::string_view text = table_->text(column);
        const std::optional<double> value = text.empty() ? std::nullopt : table_->peek_number(column);
        if (text.empty() || (value && allowed.contains(*value))) {
            return value;
        }
        faults_->warn(table_->location(),
                      finding("cell_ignored", column.name, in_quotes(text), allowed.describe(), words(instead)));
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
    const Scenario* scenario_;
    bool is_new_;
    Equipment* equipment_;
    Faults* faults_;
    Column id_, hop_;
    std::optional<EndColumns> tx_, rx_;
    Column frequency_, polarization_, bandwidth_, system_, locked_, sensitivity_, noise_figure_, group_, xpic_, wanted_,
        atpc_;
    std::optional<EitherColumn> power_;
};

} // namespace

std::vector<UnusedColumn> read_link_table(const std::filesystem::path& file, Scenario& scenario, Equipment& equipment,
                                          Faults& faults) {
    const std::size_t rows_before = scenario.link_labels.size();
    const std::size_t faults_before = faults.count();
    TableReader table = open_link_table(file, scenario.table_format, faults);
    for (const auto& [name, header] : scenario.table_format.columns) {
        // A table of new links may use the plain names, and any table may use another unit.
        const auto is_there = [&](const std::string& one) {
            return std::ranges::count(table.header().names(), one) > 0;
        };
        if (file == scenario.links_file && std::ranges::none_of(in_any_unit({name}), is_there)) {
            table.fault(fmt::format("columns.{} = {} is not in the header; {}", name, in_quotes(header),
                                    suggestion(header, table.header().written())));
        }
    }
    LinkReader reader(table, scenario, file == scenario.new_links_file && file != scenario.links_file, equipment,
                      faults);
    const std::size_t expected = table.expected_rows();
    IdIndex ids(expected);
    make_room(scenario.link_labels, expected).reserve(rows_before + expected);
    make_room(scenario.network.links, expected).reserve(rows_before + expected);
    const std::vector<UnusedColumn> unused = table.unused_columns();
    const std::size_t kept = rows_before == 0 && file == scenario.links_file ? unused.size() : 0;
    for (std::size_t i = 0; i < kept; ++i) {
        scenario.own_columns.push_back({unused[i].name, {}});
    }
    while (table.next_row()) {
        for (std::size_t i = 0; i < kept; ++i) {
            scenario.own_columns[i].cells.emplace_back(table.cell(unused[i].index));
        }
        reader.add_label(scenario.link_labels, ids);
        scenario.network.links.push_back(reader.link(scenario.link_labels.back()));
    }
    if (file == scenario.links_file && faults.count() == faults_before && scenario.link_labels.empty()) {
        faults.add({file.string()}, "there are no stations in the table, only a header; give the whole register, or "
                                    "leave out the scenario's key links");
    }
    return unused;
}

} // namespace rikaku
