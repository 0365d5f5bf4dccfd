#include "rikaku/host/cli/catalog_json.hpp"

#include "rikaku/kernels/radio/rain_margin.hpp"

namespace rikaku::cli {
namespace {

/// Without the noise of binary arithmetic.
double tidied(double value) { return std::round(value * 1e6) / 1e6; }

void put(Json& json, const char* key, const std::optional<double>& value) {
    if (value && std::isfinite(*value)) {
        json[key] = tidied(*value);
    }
}

void put(Json& json, const char* key, const std::string& value) {
    if (!value.empty()) {
        json[key] = value;
    }
}

Json curve_json(const OffsetCurve& curve) {
    Json json = Json::array();
    for (const Corner& corner : curve) {
        json.push_back({corner.offset_mhz, tidied(corner.db)});
    }
    return json;
}

Json pieces_json(const std::vector<PatternPiece>& pieces, const char* level_key) {
    Json list = Json::array();
    for (const PatternPiece& piece : pieces) {
        Json& json = list.emplace_back(Json{{"to_deg", tidied(piece.to_deg)}, {level_key, tidied(piece.dbi)}});
        for (const auto& [key, value] :
             {std::pair("linear", piece.linear), std::pair("log", piece.log), std::pair("square", piece.square),
              std::pair("centre_deg", piece.centre_deg)}) {
            put(json, key, value == 0 ? std::nullopt : std::optional(value));
        }
    }
    return list;
}

Json conditions_json(const Conditions& conditions) {
    Json json = Json::object();
    for (const Band& band : conditions.bands) {
        json["bands_mhz"].push_back({band.low_mhz, band.high_mhz});
    }
    for (const ChannelPlan& plan : conditions.channels) {
        json["channels"].push_back({{"first_mhz", plan.first_mhz},
                                    {"spacing_mhz", plan.spacing_mhz},
                                    {"count", plan.count},
                                    {"duplex_mhz", plan.duplex_mhz}});
    }
    put(json, "max_bandwidth_mhz", conditions.max_bandwidth_mhz);
    put(json, "max_power_dbm", conditions.max_power_dbm);
    put(json, "max_gain_dbi", conditions.max_gain_dbi);
    put(json, "out_of_band_dbm_mhz", conditions.out_of_band_dbm_mhz);
    put(json, "spurious_dbm_mhz", conditions.spurious_dbm_mhz);
    if (!conditions.max_eirp.empty()) {
        json["eirp_from_deg"] = conditions.eirp_from_deg;
        json["max_eirp"] = pieces_json(conditions.max_eirp, "dbm");
    }
    put(json, "standard_antenna", conditions.standard_antenna);
    put(json, "least_input_dbm", conditions.least_input_dbm);
    put(json, "usual_input_dbm", conditions.usual_input_dbm);
    put(json, "max_input_dbm", conditions.max_input_dbm);
    put(json, "max_outage_percent", conditions.max_outage_percent);
    if (!conditions.coordinate_with.empty()) {
        json["coordinate_with"] = conditions.coordinate_with;
        json["coordination_km"] = conditions.coordination_km;
    }
    put(json, "higher_modulation", conditions.higher_modulation);
    json["one_wave_when_new"] = conditions.one_wave_when_new;
    json["one_wave_when_existing"] = conditions.one_wave_when_existing;
    return json;
}

void put_criterion(Json& json, const Criterion& criterion) {
    json["criterion"] = criterion_names[int(criterion.kind)];
    if (criterion.kind != Criterion::Kind::none) {
        json["single_limit"] = criterion.single;
        json["aggregate_limit"] = criterion.aggregate;
    }
    put(json, "same_route_limit", criterion.same_route_single);
    if (!criterion.stricter_by_offset.empty()) {
        json["stricter_by_offset"] = curve_json(criterion.stricter_by_offset);
    }
    if (criterion.fading_db_km > 0) {
        json["fading_db_km"] = criterion.fading_db_km;
    }
}

} // namespace

Json entry_json(const SystemEntry& entry) {
    const RadioSystem& radio = entry.radio;
    Json json{{"origin", entry.origin},
              {"groups", entry.groups},
              {"scalable", entry.scalable},
              {"channel_mhz", radio.channel_mhz},
              {"occupied_mhz", radio.occupied_mhz},
              {"noise_bandwidth_mhz", radio.noise_bandwidth_mhz},
              {"spectrum", curve_json(radio.spectrum)},
              {"filter", curve_json(radio.filter)}};
    put_criterion(json, radio.criterion);
    put(json, "noise_figure_db", radio.noise_figure_db);
    json["noise_temperature_k"] = radio.noise_temperature_k;
    const std::optional<Threshold> threshold = threshold_of(radio, {});
    put(json, "sensitivity_dbm",
        threshold ? std::round(100 * threshold->sensitivity_dbm()) / 100 : radio.rain.sensitivity_dbm);
    put(json, "required_cn_db",
        threshold ? std::round(100 * threshold->required_cn_db) / 100 : radio.rain.required_cn_db);
    put(json, "fixed_cn_db", radio.rain.fixed_cn_db);
    put(json, "rain_differential_db", radio.rain.differential_db);
    put(json, "rain_limit", radio.rain.least_ci_db);
    for (const auto& [unwanted, table] : entry.irf_tables) {
        json["irf"][unwanted] = curve_json(table);
    }
    for (const auto& [unwanted, km] : entry.keep_away_km) {
        json["keep_away_km"][unwanted] = km;
    }
    json["conditions"] = conditions_json(entry.conditions);
    return json;
}

Json entry_json(const AntennaEntry& entry, double peak_dbi) {
    Json json{{"origin", entry.origin}};
    put(json, "peak_above_dbi", std::ranges::min(entry.classes, {}, &AntennaClass::peak_above_dbi).peak_above_dbi);
    put(json, "peak_up_to_dbi", std::ranges::max(entry.classes, {}, &AntennaClass::peak_up_to_dbi).peak_up_to_dbi);
    if (entry.band_mhz) {
        json["band_mhz"] = *entry.band_mhz;
    }
    if (const std::optional<Pattern> pattern = entry.pattern(peak_dbi)) {
        json["peak_dbi"] = peak_dbi;
        json["pieces"] = pieces_json(pattern->co, "dbi");
        if (!pattern->cross.empty()) {
            json["cross_pieces"] = pieces_json(pattern->cross, "dbi");
        }
        for (const double angle_deg : {0.0, 1.0, 2.5, 5.0, 10.0, 20.0, 45.0, 90.0, 180.0}) {
            json["gain_by_angle"].push_back({angle_deg, std::round(100 * pattern->gain_dbi(angle_deg)) / 100});
        }
    }
    return json;
}

Json entry_json(const SiteEntry& entry) {
    return {{"origin", entry.origin},     {"lat", entry.place.lat_deg},           {"lon", entry.place.lon_deg},
            {"height_m", entry.height_m}, {"frequency_mhz", entry.frequency_mhz}, {"system", entry.system}};
}

} // namespace rikaku::cli
