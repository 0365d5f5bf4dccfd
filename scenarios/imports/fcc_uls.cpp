#include "rikaku/scenarios/imports/fcc_uls.hpp"

#include "rikaku/scenarios/imports/duplex.hpp"
#include "rikaku/scenarios/imports/uls_paths.hpp"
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
    bool is_active = false; ///< Its status is A, or L: it stays in force while its legal status is pending.
};

struct UlsPlace {
    LatLon place;
    double ground_m = unread;
};

/// The keys of a segment's two antennas: the licence, the location and the antenna's number.
struct UlsSegment {
    std::array<std::string, 2> locations;
    std::array<std::string, 2> antennas;
};

/// All the modes of one frequency: the greatest EIRP, and the greatest width.
struct UlsChannel {
    double eirp_dbm = -infinity;
    double bandwidth_mhz = 0;
    double upper_mhz = 0; ///< If it is not 0, the channel is given by its edges, and is filed under the lower one.
    std::size_t live_records = 0;
};

/// Cancelled or terminated, within a licence that may be active.
bool has_lapsed(std::string_view status) { return status == "X" || status == "T"; }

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

/// `field` is that of the transmitter's location. Its antenna, and the receiver's location and antenna, follow it.
UlsSegment segment_in(const UlsRecord& record, std::size_t field) {
    return {{record.key({field}), record.key({field + 2})},
            {record.key({field, field + 1}), record.key({field + 2, field + 3})}};
}

bool is_usable(const RegisterEnd& end) {
    return allowed::mast.contains(end.height_m) && allowed::gain.contains(end.gain_dbi) &&
           allowed::feeder.contains(end.feeder_db);
}

/// For a transmitter with an EIRP but no gain. It must not be left out, since its interference would then be missed.
double assumed_gain_dbi(const UlsStop& tx, double frequency_mhz) {
    if (Allowed{0.1, 90, ""}.contains(tx.beamwidth_deg)) {
        return std::round(10 * (44.5 - 20 * log10(tx.beamwidth_deg))) / 10; // ITU-R F.699-8, recommends 4.
    }
    // A small antenna, whose side lobes are high.
    return frequency_mhz < 3000 ? 15 : 30;
}

class UlsImport {
public:
    explicit UlsImport(const std::filesystem::path& file) : archive_(file) {}

    ImportedLinks run() {
        read("HD", 7, [&](const UlsRecord& hd) {
            licences_[hd.key({})] = {plain_label(hd.text(5)), plain_label(hd.text(7)),
                                     hd.text(6) == "A" || hd.text(6) == "L"};
        });
        read_of_active("LO", 27, [&](const UlsRecord& lo) {
            if (!has_lapsed(lo.text(49))) {
                places_[lo.key({9})] = {{uls_degrees(lo, 20, "N", "S"), uls_degrees(lo, 24, "E", "W")},
                                        lo.number(19).value_or(unread)};
            }
        });
        read_of_active("AN", 18, [&](const UlsRecord& an) { add_antenna(an); });
        read_of_active("EM", 10, [&](const UlsRecord& em) { add_emission(em); });
        read_of_active("FR", 21, [&](const UlsRecord& fr) { add_frequency(fr); });
        if (!uls_member(archive_, "SG").empty()) {
            read_of_active("SG", 12, [&](const UlsRecord& sg) {
                if (!has_lapsed(sg.text(14))) {
                    segments_[sg.key({7})][sg.number(12).value_or(1)] = segment_in(sg, 8);
                }
            });
        }
        for (const char* name : {"diversity_paths", "diversity_rows", "passive_repeater_paths", "band_edge_paths",
                                 "one_ended_paths", "assumed_gain_paths"}) {
            result_.counts[name] = 0;
        }
        read("PA", 14, [&](const UlsRecord& pa) {
            const std::string_view reason = add_path(pa);
            ++result_.paths;
            ++(reason.empty() ? result_.paths_kept : result_.paths_left_out[std::string(reason)]);
        });
        if (const std::size_t count = result_.counts["passive_repeater_paths"]; count > 0) {
            faults_.warn({archive_.file()}, finding("passive_repeaters", count));
        }
        if (const std::size_t count = result_.counts["assumed_gain_paths"]; count > 0) {
            faults_.warn({archive_.file()}, finding("gain_assumed", count));
        }
        pair_directions(rows_, result_);
        result_.links = rows_.size();
        result_.table = table_of(rows_);
        result_.findings = faults_.warnings();
        result_.warnings = texts_of(result_.findings);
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
            const auto figure = [&](std::size_t field) { return an.number(field).value_or(unread); };
            const UlsStop antenna{.end = {{}, figure(12), figure(18), an.text(34).empty() ? 0 : figure(34)},
                                  .polarization = uls_polarization(an.text(16)),
                                  .is_passive = an.text(10) == "P",
                                  .diversity_height_m = figure(21),
                                  .diversity_gain_dbi = figure(22),
                                  .beamwidth_deg = figure(17),
                                  .reflector_m2 = figure(24) * figure(25),
                                  .back_to_back_dbi = figure(28) + figure(29)};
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
            channel.upper_mhz = max(channel.upper_mhz, fr.number(12).value_or(0));
            ++channel.live_records;
        }
    }

    /// The transmitter, any repeaters, and the receiver. Gives the reason if one of them has no position.
    std::string_view find_stops(const UlsRecord& pa, std::vector<UlsStop>& stops) const {
        std::map<double, UlsSegment> segments{{1, segment_in(pa, 8)}};
        if (const auto listed = segments_.find(pa.key({7})); listed != segments_.end() && listed->second.size() > 1) {
            segments = listed->second;
        }
        const auto add = [&](const UlsSegment& segment, int side) {
            const auto place = places_.find(segment.locations[side]);
            if (place == places_.end() || !allowed::latitude.contains(place->second.place.lat_deg) ||
                !allowed::longitude.contains(place->second.place.lon_deg)) {
                return false;
            }
            auto antenna = antennas_.find(fmt::format("{}|{}", segment.antennas[side], pa.text(7)));
            antenna = antenna != antennas_.end() ? antenna : antennas_.find(segment.antennas[side]);
            UlsStop& stop =
                stops.emplace_back(antenna != antennas_.end() ? antenna->second : UlsStop{.polarization = "unknown"});
            stop.end.place = place->second.place;
            stop.ground_m = place->second.ground_m;
            return true;
        };
        if (!add(segments.begin()->second, 0) ||
            !std::ranges::all_of(segments, [&](const auto& one) { return add(one.second, 1); })) {
            return "an end or a repeater has no position";
        }
        const bool lacks_repeater = stops.size() == 2 && pa.text(14) == "Y" && !stops.back().is_passive;
        return lacks_repeater ? "it goes by a passive repeater that the register does not place" : "";
    }

    std::string_view kind_problem(const UlsRecord& pa) const {
        const auto licence = licences_.find(pa.key({}));
        if (licence == licences_.end() || !licence->second.is_active) {
            return "the licence is not active";
        }
        if (has_lapsed(pa.text(21))) {
            return "the path is cancelled";
        }
        return squeezed(pa.text(13)) == "fixedpointtopoint" ? "" : "it is not fixed point-to-point";
    }

    /// A row with the path's two ends. If the register lacks an antenna's figures, the row has only the other end.
    static RegisterRow ends_of(const std::vector<UlsStop>& stops) {
        const UlsStop& tx = stops.front();
        const UlsStop& rx = stops.back();
        RegisterRow row{.tx = tx.end, .rx = rx.end, .polarization = std::string(tx.polarization)};
        const bool sends = is_usable(tx.end) && !tx.is_passive;
        const bool receives = is_usable(rx.end) && !rx.is_passive;
        if (stops.size() > 2 || !sends || !receives) {
            row.tx = aimed_at(tx, stops[1]);
            row.rx = aimed_at(rx, stops[stops.size() - 2]);
        }
        row.tx.is_absent = !sends;
        row.rx.is_absent = !receives;
        return row;
    }

    /// Gives the reason if the path is left out.
    std::string_view add_path(const UlsRecord& pa) {
        std::vector<UlsStop> stops;
        for (const std::string_view problem : {kind_problem(pa), find_stops(pa, stops)}) {
            if (!problem.empty()) {
                return problem;
            }
        }
        if (!allowed::path_length.contains(distance_km(stops.front(), stops.back()))) {
            return "its ends are at one place, or impossibly far apart";
        }
        const std::map<double, UlsChannel>& channels = channels_[pa.key({8, 9})];
        const auto has_eirp = [](const auto& filed) { return std::isfinite(filed.second.eirp_dbm); };
        const bool assumes_gain = std::isnan(stops.front().end.gain_dbi) && std::ranges::any_of(channels, has_eirp);
        if (assumes_gain) {
            stops.front().end.gain_dbi = assumed_gain_dbi(stops.front(), channels.begin()->first);
        }
        RegisterRow path = ends_of(stops);
        if (path.tx.is_absent && path.rx.is_absent) {
            return "neither antenna has a height and a gain";
        }
        const UlsLicence& licence = licences_.at(pa.key({}));
        path.id = fmt::format("{}-{}", licence.call_sign, plain_label(pa.text(7)));
        path.call_sign = licence.call_sign;
        path.service = licence.service;
        if (!path_names_.insert(path.id).second) {
            return "it is listed twice";
        }
        const std::size_t rows_before = rows_.size();
        bool has_edges = false;
        for (const auto& [filed_mhz, channel] : channels) {
            const std::string_view problem = add_channel(path, stops, filed_mhz, channel);
            has_edges = has_edges || (problem.empty() && channel.upper_mhz > filed_mhz);
            if (!problem.empty()) {
                ++result_.frequencies_left_out[std::string(problem)];
            }
        }
        if (rows_.size() == rows_before) {
            return "it has no frequency that can be used";
        }
        result_.counts["assumed_gain_paths"] += assumes_gain ? 1 : 0;
        result_.counts["band_edge_paths"] += has_edges ? 1 : 0;
        result_.counts["passive_repeater_paths"] += stops.size() > 2 ? 1 : 0;
        result_.counts["diversity_paths"] += stops.back().diversity_height_m > 0 ? 1 : 0;
        result_.counts["one_ended_paths"] += rows_[rows_before].tx.is_absent || path.rx.is_absent ? 1 : 0;
        return "";
    }

    /// Gives the reason if the frequency is left out.
    std::string_view add_channel(RegisterRow row, const std::vector<UlsStop>& stops, double filed_mhz,
                                 const UlsChannel& channel) {
        const double edges_mhz = tidied_db(max(0.0, channel.upper_mhz - filed_mhz));
        row.frequency_mhz = tidied_db(filed_mhz + edges_mhz / 2);
        row.bandwidth_mhz = channel.bandwidth_mhz > 0 ? channel.bandwidth_mhz : edges_mhz;
        row.power_dbm = tidied_db(channel.eirp_dbm - row.tx.gain_dbi + row.tx.feeder_db);
        row.id += fmt::format("-{}", row.frequency_mhz);
        if (channel.live_records == 0) {
            return "it is cancelled";
        }
        // Edges that hold several such signals are those of a band, within which the channel is not known.
        if (edges_mhz >= 2 * row.bandwidth_mhz + 1e-9 || edges_mhz > 0.02 * filed_mhz ||
            !allowed::frequency.contains(row.frequency_mhz)) {
            return "it is a band, or outside 30 MHz to 350 GHz";
        }
        if (!allowed::bandwidth.contains(row.bandwidth_mhz)) {
            return "it has no emission designator";
        }
        if (!row.tx.is_absent && !allowed::power.contains(row.power_dbm)) {
            if (row.rx.is_absent) {
                return "it has no EIRP";
            }
            row.rx = aimed_at(stops.back(), stops[stops.size() - 2]);
            row.tx.is_absent = true;
        }
        if (!row_names_.insert(row.id).second) {
            return "it is listed twice";
        }
        result_.modes_merged += channel.live_records - 1;
        const double arriving_dbm = channel.eirp_dbm - loss_along_db(stops, row.frequency_mhz).value_or(unread);
        const auto level_at = [&](const RegisterEnd& rx) {
            const double dbm = std::round(100 * (arriving_dbm + rx.gain_dbi - rx.feeder_db)) / 100;
            return !rx.is_absent && allowed::level.contains(dbm) ? std::optional(dbm) : std::nullopt;
        };
        row.wanted_dbm = stops.size() > 2 || row.tx.is_absent ? level_at(row.rx) : std::nullopt;
        rows_.push_back(row);

        // A diversity antenna only receives, so its row has no transmitter.
        UlsStop second = stops.back();
        second.end.height_m = second.diversity_height_m;
        second.end.gain_dbi = std::isnan(second.diversity_gain_dbi) ? second.end.gain_dbi : second.diversity_gain_dbi;
        if (is_usable(second.end)) {
            row.id += "d";
            row.rx = aimed_at(second, stops[stops.size() - 2]);
            row.tx.is_absent = true;
            row.wanted_dbm = level_at(row.rx);
            rows_.push_back(row);
            ++result_.counts["diversity_rows"];
        }
        return "";
    }

    Archive archive_;
    Faults faults_;
    ImportedLinks result_;
    std::vector<RegisterRow> rows_;
    std::unordered_map<std::string, UlsLicence> licences_;
    std::unordered_map<std::string, UlsPlace> places_;
    std::unordered_map<std::string, UlsStop> antennas_;
    std::unordered_map<std::string, std::map<double, UlsChannel>> channels_; ///< By antenna, and then by frequency.
    std::unordered_map<std::string, std::map<double, UlsSegment>> segments_; ///< By path, and then by number.
    std::set<std::string> row_names_;
    std::set<std::string> path_names_;
};

} // namespace

ImportedLinks import_fcc_uls(const std::filesystem::path& archive) { return UlsImport(archive).run(); }

} // namespace rikaku
