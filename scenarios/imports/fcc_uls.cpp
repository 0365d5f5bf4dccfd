#include "rikaku/scenarios/imports/fcc_uls.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/imports/uls_records.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>
#include <unordered_map>

namespace rikaku {
namespace {

struct UlsLicence {
    std::string call_sign;
    std::string service;
    bool is_active = false;
};

struct UlsAntenna {
    double height_m = unread;
    double gain_dbi = unread;
    double feeder_db = 0;
    std::string_view polarization;
    bool is_passive = false;
};

/// All the modes of one frequency: the greatest EIRP, and the greatest width.
struct UlsChannel {
    double eirp_dbm = -infinity;
    double bandwidth_mhz = 0;
    bool is_range = false;
    std::size_t live_records = 0;
};

struct UlsEnd {
    LatLon place;
    UlsAntenna antenna;
};

/// Cancelled or terminated, within a licence that may be active.
bool has_lapsed(std::string_view status) { return status == "X" || status == "T"; }

/// Letters, digits and hyphens only, so that it needs neither quotes nor a code page.
std::string uls_label(std::string_view text) {
    std::string label(text.substr(0, 20));
    std::erase_if(label, [](char c) { return !is_digit(c) && (c < 'A' || c > 'Z') && (c < 'a' || c > 'z'); });
    return label;
}

double uls_degrees(const UlsRecord& record, std::size_t first, std::string_view positive, std::string_view negative) {
    const double minutes = record.number(first + 1).value_or(unread);
    const double seconds = record.number(first + 2).value_or(unread);
    const std::string_view side = record.text(first + 3);
    if (!Allowed{0, 60, ""}.contains(minutes) || !Allowed{0, 60, ""}.contains(seconds) ||
        (side != positive && side != negative)) {
        return unread;
    }
    const double degrees = record.number(first).value_or(unread) + minutes / 60 + seconds / 3600;
    return std::round(degrees * 1e7) / (side == positive ? 1e7 : -1e7);
}

std::string_view uls_polarization(std::string_view code) {
    if (code == "H" || code == "V") {
        return code == "H" ? "H" : "V";
    }
    return code == "L" || code == "R" ? "C" : "unknown";
}

class UlsImport {
public:
    explicit UlsImport(const std::filesystem::path& file) : archive_(file) {}

    ImportedLinks run() {
        read("HD", 7, [&](const UlsRecord& hd) {
            licences_[hd.key({})] = {uls_label(hd.text(5)), uls_label(hd.text(7)), hd.text(6) == "A"};
        });
        read_of_active("LO", 27, [&](const UlsRecord& lo) {
            if (!has_lapsed(lo.text(49))) {
                places_[lo.key({9})] = {uls_degrees(lo, 20, "N", "S"), uls_degrees(lo, 24, "E", "W")};
            }
        });
        read_of_active("AN", 18, [&](const UlsRecord& an) { add_antenna(an); });
        read_of_active("EM", 10, [&](const UlsRecord& em) { add_emission(em); });
        read_of_active("FR", 21, [&](const UlsRecord& fr) { add_frequency(fr); });
        if (!uls_member(archive_, "SG").empty()) {
            read_of_active("SG", 12, [&](const UlsRecord& sg) {
                if (sg.number(12).value_or(1) > 1) {
                    bent_paths_.insert(sg.key({7}));
                }
            });
        }
        result_.table =
            "id,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,"
            "bandwidth_mhz,tx_antenna,tx_gain_dbi,tx_feeder_db,rx_antenna,rx_gain_dbi,rx_feeder_db,call_sign,"
            "radio_service\n";
        read("PA", 14, [&](const UlsRecord& pa) {
            const std::string_view reason = add_path(pa);
            ++result_.paths;
            ++(reason.empty() ? result_.paths_kept : result_.paths_left_out[std::string(reason)]);
        });
        result_.warnings = faults_.warnings();
        return std::move(result_);
    }

private:
    using Take = std::function<void(const UlsRecord&)>;

    void read(const std::string& type, std::size_t least_fields, const Take& take) {
        result_.damaged_records += read_uls_records(archive_, type, least_fields, faults_, take);
    }

    void read_of_active(const std::string& type, std::size_t least_fields, const Take& take) {
        read(type, least_fields, [&](const UlsRecord& record) {
            if (const auto licence = licences_.find(record.key({}));
                licence != licences_.end() && licence->second.is_active) {
                take(record);
            }
        });
    }

    /// One number may serve several paths, each with a record of its own.
    void add_antenna(const UlsRecord& an) {
        if (!has_lapsed(an.text(35))) {
            const UlsAntenna antenna{an.number(12).value_or(unread), an.number(18).value_or(unread),
                                     an.text(34).empty() ? 0 : an.number(34).value_or(unread),
                                     uls_polarization(an.text(16)), an.text(10) == "P"};
            antennas_[an.key({8, 7, 33})] = antenna;
            antennas_.try_emplace(an.key({8, 7}), antenna);
        }
    }

    void add_emission(const UlsRecord& em) {
        if (!has_lapsed(em.text(14))) {
            double& width_mhz = channels_[em.key({6, 7})][em.number(8).value_or(0)].bandwidth_mhz;
            width_mhz = max(width_mhz, designator_bandwidth_mhz(em.text(10)).value_or(0));
        }
    }

    void add_frequency(const UlsRecord& fr) {
        UlsChannel& channel = channels_[fr.key({7, 8})][fr.number(11).value_or(0)];
        if (!has_lapsed(fr.text(28))) {
            channel.eirp_dbm = max(channel.eirp_dbm, fr.number(21).value_or(-infinity));
            channel.is_range = channel.is_range || !fr.text(12).empty();
            ++channel.live_records;
        }
    }

    /// Gives the reason if the end cannot be used.
    std::string_view find_end(const UlsRecord& pa, std::size_t location_field, UlsEnd& end) const {
        const auto place = places_.find(pa.key({location_field}));
        if (place == places_.end() || !allowed::latitude.contains(place->second.lat_deg) ||
            !allowed::longitude.contains(place->second.lon_deg)) {
            return "an end has no position";
        }
        auto antenna = antennas_.find(pa.key({location_field, location_field + 1, 7}));
        antenna = antenna != antennas_.end() ? antenna : antennas_.find(pa.key({location_field, location_field + 1}));
        if (antenna == antennas_.end()) {
            return "an end has no antenna";
        }
        end = {place->second, antenna->second};
        if (end.antenna.is_passive) {
            return "it goes by a passive repeater";
        }
        if (!allowed::mast.contains(end.antenna.height_m)) {
            return "an antenna has no height";
        }
        if (!allowed::gain.contains(end.antenna.gain_dbi) || !allowed::feeder.contains(end.antenna.feeder_db)) {
            return "an antenna has no gain";
        }
        return end.antenna.gain_dbi > f699_above_dbi_ ? "" : "an antenna's gain is too low for F.699";
    }

    std::string_view kind_problem(const UlsRecord& pa) const {
        const auto licence = licences_.find(pa.key({}));
        if (licence == licences_.end() || !licence->second.is_active) {
            return "the licence is not active";
        }
        if (has_lapsed(pa.text(21))) {
            return "the path is cancelled";
        }
        if (squeezed(pa.text(13)) != "fixedpointtopoint") {
            return "it is not fixed point-to-point";
        }
        return pa.text(14) == "Y" || bent_paths_.contains(pa.key({7})) ? "it goes by a passive repeater" : "";
    }

    /// Gives the reason if the path is left out.
    std::string_view add_path(const UlsRecord& pa) {
        UlsEnd tx;
        UlsEnd rx;
        for (const std::string_view problem : {kind_problem(pa), find_end(pa, 8, tx), find_end(pa, 10, rx)}) {
            if (!problem.empty()) {
                return problem;
            }
        }
        if (!allowed::path_length.contains(geodesic_between(make_site(tx.place), make_site(rx.place)).distance_km)) {
            return "its ends are at one place, or impossibly far apart";
        }
        const UlsLicence& licence = licences_.at(pa.key({}));
        const std::string name = fmt::format("{}-{}", licence.call_sign, uls_label(pa.text(7)));
        if (!path_names_.insert(name).second) {
            return "it is listed twice";
        }
        const std::size_t links_before = result_.links;
        for (const auto& [frequency_mhz, channel] : channels_[pa.key({8, 9})]) {
            const double power_dbm = tidied_db(channel.eirp_dbm - tx.antenna.gain_dbi + tx.antenna.feeder_db);
            if (const std::string_view problem = channel_problem(frequency_mhz, channel, power_dbm); !problem.empty()) {
                ++result_.frequencies_left_out[std::string(problem)];
                continue;
            }
            ++result_.links;
            result_.modes_merged += channel.live_records - 1;
            result_.table +=
                fmt::format("{}-{},{},{},{},{},{},{},{},{},{},{},f699,{},{},f699,{},{},{},{}\n", name, frequency_mhz,
                            tx.place.lat_deg, tx.place.lon_deg, tx.antenna.height_m, rx.place.lat_deg, rx.place.lon_deg,
                            rx.antenna.height_m, frequency_mhz, tx.antenna.polarization, power_dbm,
                            channel.bandwidth_mhz, tx.antenna.gain_dbi, tx.antenna.feeder_db, rx.antenna.gain_dbi,
                            rx.antenna.feeder_db, licence.call_sign, licence.service);
        }
        return result_.links > links_before ? "" : "it has no frequency that can be used";
    }

    static std::string_view channel_problem(double frequency_mhz, const UlsChannel& channel, double power_dbm) {
        if (channel.live_records == 0) {
            return "it is cancelled";
        }
        if (channel.is_range || !allowed::frequency.contains(frequency_mhz)) {
            return "it is a band, or outside 30 MHz to 350 GHz";
        }
        if (!allowed::power.contains(power_dbm)) {
            return "it has no EIRP";
        }
        return allowed::bandwidth.contains(channel.bandwidth_mhz) ? "" : "it has no emission designator";
    }

    Archive archive_;
    Faults faults_;
    ImportedLinks result_;
    double f699_above_dbi_ = Catalog::built_in().antennas.at("f699").classes.front().peak_above_dbi;
    std::unordered_map<std::string, UlsLicence> licences_;
    std::unordered_map<std::string, LatLon> places_;
    std::unordered_map<std::string, UlsAntenna> antennas_;
    std::unordered_map<std::string, std::map<double, UlsChannel>> channels_; ///< By antenna, and then by frequency.
    std::set<std::string> bent_paths_;
    std::set<std::string> path_names_;
};

} // namespace

ImportedLinks import_fcc_uls(const std::filesystem::path& archive) { return UlsImport(archive).run(); }

} // namespace rikaku
