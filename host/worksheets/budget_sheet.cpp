#include "rikaku/host/worksheets/worksheet.hpp"
#include "rikaku/kernels/base/bisect.hpp"
#include "rikaku/kernels/models/common/multipath.hpp"
#include "rikaku/kernels/models/common/rain.hpp"

#include <functional>

namespace rikaku::calc {
namespace {

/// A loss that may grow with the path's length.
struct PathTerm {
    std::string key;
    std::string label;
    std::function<double(double distance_km)> db_at;
    bool needs_distance = false;
};

PathTerm fixed_term(Case& inputs, const std::string& key, const std::string& label) {
    return {key, label, [db = inputs.number(key, 0)](double) { return db; }};
}

PathTerm fading_term(Case& inputs) {
    PathTerm term = fixed_term(inputs, "fade_margin_db", "Fade margin");
    if (inputs.one_of({"fade_margin_db", "fading"}) != "fading") {
        return term;
    }
    const std::vector<std::string> kinds{"mountain", "plain", "sea", "mobile", "studio", "studio-analogue"};
    const auto choice = inputs.choice("fading", kinds);
    const std::string& kind = kinds[choice];
    term.needs_distance = kind != "mobile";
    if (kind == "mobile") {
        term.db_at = [](double) { return 10.0; };
    } else if (kind.starts_with("studio")) {
        term.db_at = [more_db = kind == "studio" ? 0 : 6](double distance_km) { return 0.1 * distance_km + more_db; };
    } else {
        const auto ground = FadingGround(choice); // The first three kinds are in the order of the enum.
        const double ghz = inputs.frequency_ghz();
        const double coefficient =
            rayleigh_coefficient(ground, ground == FadingGround::mountain ? 0 : inputs.number("path_height_m"));
        const double share = inputs.number("outage_share", 5e-5);
        term.db_at = [=](double distance_km) { return rayleigh_margin_db(coefficient, ghz, distance_km, share); };
    }
    return term;
}

PathTerm rain_term(Case& inputs) {
    if (inputs.one_of({"rain_db", "rain_rate_mm_h"}) != "rain_rate_mm_h") {
        return fixed_term(inputs, "rain_db", "Rain");
    }
    const double ghz = inputs.frequency_ghz();
    const double rate_mm_h = inputs.number("rain_rate_mm_h");
    const double percent = inputs.number("rain_percent", 0.01);
    const RainCoefficients coefficients = rain_coefficients(ghz, 0, tilt_deg_of(inputs.polarization()));
    return {"rain_db", fmt::format("Rain, for {:g} % of the year", percent),
            [=](double distance_km) { return RainFade(ghz, distance_km, coefficients, rate_mm_h).depth_db(percent); },
            true};
}

std::vector<PathTerm> path_terms(Case& inputs) {
    std::vector<PathTerm> terms;
    if (inputs.has("path_loss_db")) {
        terms = {fixed_term(inputs, "path_loss_db", "Path loss")};
    } else {
        terms = {{"free_space_db", "Free space",
                  [ghz = inputs.frequency_ghz()](double km) { return free_space_db(ghz, km); }, true},
                 {"gas_db", "Gases", [rate = inputs.number("gas_db_km", 0)](double km) { return rate * km; }, true}};
    }
    terms.insert(terms.end(), {fixed_term(inputs, "obstacle_db", "Obstacles"), rain_term(inputs), fading_term(inputs),
                               fixed_term(inputs, "system_margin_db", "System margin")});
    return terms;
}

void add_noise_shares(Case& inputs, double required_cn_db, Sheet& sheet) {
    const double distortion = inputs.number("distortion_percent", 2);
    const double interference = inputs.number("interference_percent", 50);
    if (distortion + interference >= 100) {
        inputs.refuse("interference_percent", "leaves nothing to thermal noise, with the distortion; lower one");
    }
    sheet.begin("Noise shares");
    const auto add = [&](const char* key, const char* label, double percent) {
        sheet.add(key, label, required_cn_db - to_db(percent / 100), "dB", fmt::format("{:g} % of the noise", percent));
    };
    add("thermal_cn_db", "C/N for thermal noise", 100 - distortion - interference);
    add("distortion_cn_db", "C/N for distortion", distortion);
    add("interference_cn_db", "C/N for interference", interference);
}

/// The receiver's figures: those that are given, and for the rest its system's.
class ReceiverLines {
public:
    ReceiverLines(Case& inputs, Sheet& sheet) : inputs_(&inputs), sheet_(&sheet) {
        if (inputs.has("system")) {
            system_ = inputs.system("system", "bandwidth_mhz");
        }
    }

    /// Nothing if the inputs do not lead to one.
    std::optional<double> add_threshold() {
        const std::string given = inputs_->one_of({"required_cn_db", "sensitivity_dbm", "sensitivity_dbm_mhz"});
        std::optional<double> sensitivity = inputs_->optional_number("sensitivity_dbm");
        std::optional<double> cn_db = inputs_->optional_number("required_cn_db");
        if (given == "sensitivity_dbm_mhz") {
            sensitivity = inputs_->number(given) + to_db(bandwidth_mhz());
        } else if (given.empty() && system_) {
            sensitivity = system_->rain.sensitivity_dbm;
            cn_db = system_->rain.required_cn_db;
        }
        const bool has_noise = inputs_->has("noise_figure_db") || (system_ && system_->noise_figure_db) ||
                               (cn_db && (inputs_->has("bandwidth_mhz") || system_));
        if (!sensitivity && !cn_db && !has_noise) {
            return std::nullopt;
        }
        sheet_->begin("Receiver");
        if (has_noise) {
            const double noise_dbm = add_noise();
            cn_db = sensitivity ? *sensitivity - noise_dbm : cn_db;
            sensitivity = noise_dbm + (cn_db ? *cn_db : inputs_->number("required_cn_db"));
        }
        if (cn_db) {
            sheet_->add("required_cn_db", "Required C/N", *cn_db, "dB");
        }
        if (sensitivity) {
            sheet_->add("sensitivity_dbm", "Sensitivity", *sensitivity, "dBm");
        }
        if (cn_db) {
            add_noise_shares(*inputs_, *cn_db, *sheet_);
        }
        return sensitivity;
    }

private:
    double bandwidth_mhz() {
        return system_ ? inputs_->number("bandwidth_mhz", system_->noise_bandwidth_mhz)
                       : inputs_->number("bandwidth_mhz");
    }

    double add_noise() {
        // The reports' worksheets reckon at 300 K.
        const double temperature_k = inputs_->number("temperature_k", system_ ? system_->noise_temperature_k : 300);
        const std::optional<double> own_db = system_ ? system_->noise_figure_db : std::nullopt;
        const double width_mhz = sheet_->add("bandwidth_mhz", "Noise bandwidth", bandwidth_mhz(), "MHz");
        const double thermal_dbm =
            thermal_noise_dbm(width_mhz, sheet_->add("temperature_k", "Temperature", temperature_k, "K"));
        const double figure_db =
            own_db ? inputs_->number("noise_figure_db", *own_db) : inputs_->number("noise_figure_db");
        return sheet_->add("noise_dbm", "Noise",
                           thermal_dbm + sheet_->add("noise_figure_db", "Noise figure", figure_db, "dB"), "dBm",
                           "kTB and the noise figure");
    }

    Case* inputs_;
    Sheet* sheet_;
    std::optional<RadioSystem> system_;
};

double add_antennas(Case& inputs, Sheet& sheet) {
    sheet.begin("Antennas");
    const auto add = [&](const char* key, const char* label, const char* unit) {
        return sheet.add(key, label, inputs.number(key, 0), unit);
    };
    double net_db = add("tx_gain_dbi", "+ Transmitting gain", "dBi");
    net_db -= add("tx_feeder_db", "- Transmitting feeder", "dB");
    net_db += add("rx_gain_dbi", "+ Receiving gain", "dBi");
    return net_db - add("rx_feeder_db", "- Receiving feeder", "dB");
}

double add_path(Case& inputs, const std::vector<PathTerm>& terms, Sheet& sheet) {
    sheet.begin("Path");
    const bool needs_distance = std::ranges::any_of(terms, &PathTerm::needs_distance);
    const double distance_km =
        needs_distance ? sheet.add("distance_km", "Distance", inputs.number("distance_km"), "km") : 0;
    double total_db = 0;
    for (const PathTerm& term : terms) {
        total_db += sheet.add(term.key, term.label, term.db_at(distance_km), "dB");
    }
    return sheet.add("total_loss_db", "= Losses and margins", total_db, "dB");
}

double longest_path_km(const std::vector<PathTerm>& terms, double allowed_db) {
    const auto closes = [&](double log_km) {
        double total_db = 0;
        for (const PathTerm& term : terms) {
            total_db += term.db_at(exp10(log_km));
        }
        return total_db <= allowed_db;
    };
    return closes(-6) ? exp10(last_where(-6, 30, closes)) : 0;
}

Sheet compute_budget(Case& inputs) {
    Sheet sheet;
    const std::optional<double> sensitivity_dbm = ReceiverLines(inputs, sheet).add_threshold();
    const std::optional<double> power_dbm = inputs.optional_power_dbm();
    const bool has_path = inputs.has("distance_km") || inputs.has("path_loss_db");
    if (!has_path && !(power_dbm && sensitivity_dbm)) {
        if (sheet.sections.empty()) {
            inputs.refuse("distance_km", "is missing; give a path, or a receiver's figures and a power");
        }
        return sheet;
    }
    const std::vector<PathTerm> terms = path_terms(inputs);
    const double total_db = has_path ? add_path(inputs, terms, sheet) : 0;
    if (!power_dbm && !sensitivity_dbm) {
        return sheet;
    }
    const double gain_db = add_antennas(inputs, sheet);
    sheet.begin("Result");
    if (power_dbm) {
        sheet.add("power_dbm", "Transmitter power", *power_dbm, "dBm");
    }
    if (power_dbm && has_path) {
        sheet.add("received_dbm", "Received level", *power_dbm + gain_db - total_db, "dBm",
                  "after all losses and margins");
    }
    if (sensitivity_dbm && has_path) {
        const double required_dbm =
            sheet.add("required_power_dbm", "Required power", *sensitivity_dbm + total_db - gain_db, "dBm");
        sheet.add("required_power_w", "Required power", from_db(required_dbm) / 1000, "W");
        if (power_dbm) {
            sheet.add("margin_db", "Margin", *power_dbm - required_dbm, "dB");
        }
    }
    if (power_dbm && sensitivity_dbm && !inputs.has("path_loss_db")) {
        sheet.add("longest_path_km", "Longest path", longest_path_km(terms, *power_dbm + gain_db - *sensitivity_dbm),
                  "km");
    }
    return sheet;
}

} // namespace

Worksheet budget_worksheet() {
    const Allowed share{0.001, 99.999, "percent"};
    return {
        "budget", "A link budget: margin, required power, longest path, fade margin and noise shares",
        "rikaku calc budget --system mic-fpu-1.2ghz-full --f-ghz 1.27 --distance-km 10 --power-w 25 --fading mobile",
        with_frequency_and_power(
            {{"distance_km", "Length of the path", allowed::path_length},
             {"path_loss_db", "A path loss to use in place of the free-space and gas losses", allowed::loss},
             {"gas_db_km", "Gas attenuation (default 0)", Allowed{0, 100, "dB/km"}},
             {"obstacle_db", "Loss by obstacles (default 0)", allowed::loss},
             {"rain_db", "Loss by rain (default 0)", allowed::loss},
             {"rain_rate_mm_h",
              "The rain rate exceeded for 0.01 % of the year. ITU-R P.530 then gives the loss by rain",
              allowed::rain_rate},
             {"rain_percent", "The share of the year for which the loss by rain is exceeded (default 0.01)",
              Allowed{0.001, 1, "percent"}},
             {"polarization", "The polarisation for the loss by rain: H, V or C"},
             {"fade_margin_db", "Fade margin (default 0)", allowed::fade},
             {"fading", "A rule that gives the fade margin: mountain, plain, sea, mobile, studio or studio-analogue"},
             {"path_height_m", "Mean height of the path above the ground, for plain and sea", allowed::mast},
             {"outage_share", "Share of the time lost to Rayleigh fading (default 5e-5)", Allowed{1e-9, 1, ""}},
             {"system_margin_db", "Further margin (default 0)", allowed::fade},
             {"tx_gain_dbi", "Transmitting gain (default 0)", allowed::gain},
             {"tx_feeder_db", "Loss of the transmitting feeder (default 0)", allowed::feeder},
             {"rx_gain_dbi", "Receiving gain (default 0)", allowed::gain},
             {"rx_feeder_db", "Loss of the receiving feeder (default 0)", allowed::feeder},
             {"system", "A catalogue system, for the receiver's figures that are not given"},
             {"bandwidth_mhz", "Noise bandwidth", allowed::bandwidth},
             {"noise_figure_db", "Noise figure", allowed::noise_figure},
             {"temperature_k", "Noise temperature (default: the system's, or 300)", allowed::noise_temperature},
             {"required_cn_db", "Required C/N", allowed::ratio},
             {"sensitivity_dbm", "The sensitivity, in place of the required C/N", allowed::level},
             {"sensitivity_dbm_mhz", "The sensitivity for each MHz, in place of the required C/N", allowed::level},
             {"distortion_percent", "Distortion's share of the noise (default 2)", share},
             {"interference_percent", "Interference's share of the noise (default 50)", share}}),
        compute_budget};
}

} // namespace rikaku::calc
