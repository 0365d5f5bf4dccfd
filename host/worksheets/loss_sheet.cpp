#include "rikaku/host/worksheets/loss_lines.hpp"
#include "rikaku/host/worksheets/worksheet.hpp"
#include "rikaku/scenarios/tables/profile_file.hpp"

#include <fmt/ranges.h>

namespace rikaku::calc {
namespace {

Propagation propagation_of(Case& inputs) {
    Propagation propagation{Model(inputs.choice("model", model_names()))};
    if (propagation.facts.depends_on_time()) {
        propagation.settings.time = make_time_share(inputs.number("time_percent", 50));
    }
    propagation.settings.own.for_each([&]<class Value>(Model model, const ModelSetting& setting, Value& value) {
        const double given = model == propagation.model ? inputs.number(setting.key, value) : value;
        value = Value(given);
        if (value != given) {
            inputs.refuse(setting.key, "must be a whole number");
        }
    });
    return propagation;
}

Carrier carrier_in_air(Case& inputs, const ModelFacts& facts) {
    Air air;
    air.temperature_c = inputs.number("temperature_c", air.temperature_c);
    air.dry_pressure_hpa = inputs.number("dry_pressure_hpa", air.dry_pressure_hpa);
    if (facts.air == ModelFacts::Air::of_climate) {
        return make_carrier(inputs.frequency_ghz(), air);
    }
    air.water_vapour_g_m3 = inputs.number("water_vapour_g_m3", air.water_vapour_g_m3);
    return make_carrier(inputs.frequency_ghz(), air, inputs.choice("gas", {"true", "false"}) == 0);
}

Sheet compute_loss(Case& inputs) {
    const ListedProfile profile = read_profile_file(inputs.path("profile"));
    const Propagation propagation = propagation_of(inputs);
    const Carrier carrier = carrier_in_air(inputs, propagation.facts);
    const bool reads_climate = propagation.facts.air == ModelFacts::Air::of_climate;
    const double tx_mast_m = inputs.number("tx_height_m");
    const double rx_mast_m = inputs.number("rx_height_m");
    const PathEnds<double> ends{profile.x(profile.intervals()),
                                profile.ground_m(0) + tx_mast_m,
                                profile.ground_m(profile.intervals()) + rx_mast_m,
                                tx_mast_m,
                                rx_mast_m,
                                effective_radius_km(inputs.number("delta_n", 45)),
                                reads_climate ? inputs.number("latitude_deg", 36) : 0,
                                reads_climate ? inputs.number("n0", 325) : 0};
    AnyShape<double> shape = propagation.facts.reads_terrain() ? propagation.scan(profile, ends, carrier.wavelength_m)
                                                               : AnyShape<double>{open_shape(ends)};

    Sheet sheet;
    sheet.begin("Path");
    sheet.add("f_ghz", "Frequency", carrier.frequency_ghz, "GHz");
    sheet.add("distance_km", "Distance", ends.distance_km, "km");
    sheet.add("tx_altitude_m", "Transmitter above sea level", ends.tx_m, "m");
    sheet.add("rx_altitude_m", "Receiver above sea level", ends.rx_m, "m");
    sheet.add("tx_elevation_deg", "Elevation at the transmitter",
              std::atan(shape.tx_horizon.slope) / radians_per_degree, "deg");
    sheet.add("rx_elevation_deg", "Elevation at the receiver", std::atan(shape.rx_horizon.slope) / radians_per_degree,
              "deg");
    Polarization polarization = Polarization::vertical;
    double gains_dbi = 0;
    if (reads_climate) {
        sheet.add("latitude_deg", "Latitude", ends.latitude_deg, "deg");
        shape.zones.tx_coast_km = inputs.number("tx_coast_km", shape.zones.tx_coast_km);
        shape.zones.rx_coast_km = inputs.number("rx_coast_km", shape.zones.rx_coast_km);
        polarization = inputs.has("polarization") ? inputs.polarization() : polarization;
        gains_dbi = inputs.number("tx_gain_dbi", 0) + inputs.number("rx_gain_dbi", 0);
    }
    if (!propagation.facts.is_valid_at(carrier)) {
        sheet.warnings.push_back(finding("model_out_of_range.path", label_of(propagation.model),
                                         propagation.facts.least_frequency_ghz,
                                         propagation.facts.greatest_frequency_ghz));
    }
    sheet.sections.push_back(loss_lines<double>(propagation, {ends, shape}, carrier, polarization, gains_dbi));
    return sheet;
}

} // namespace

Worksheet loss_worksheet() {
    const Allowed coast{0, 10000, "km"};
    std::vector<Input> inputs = with_frequency(
        {{"tx_height_m", "The transmitting antenna's height above the ground", allowed::mast},
         {"rx_height_m", "The receiving antenna's height above the ground", allowed::mast},
         {"model", fmt::format("One of {} (default: the first)", fmt::join(model_names(), ", "))},
         {"time_percent", "For P.452: the time percentage (default 50)", allowed::time_percent},
         {"polarization", "For P.452: the polarisation, H or V (default V)"},
         {"latitude_deg", "For P.452: the latitude of the path's centre (default 36)", allowed::latitude},
         {"delta_n", "Lapse rate of refractivity (default 45)", allowed::delta_n},
         {"n0", "For P.452: surface refractivity (default 325)", allowed::n0},
         {"tx_gain_dbi", "The transmitting gain, for P.452's troposcatter (default 0)", allowed::gain},
         {"rx_gain_dbi", "The receiving gain, for P.452's troposcatter (default 0)", allowed::gain},
         {"tx_coast_km", "For P.452: from the transmitter to the sea (default: from the profile)", coast},
         {"rx_coast_km", "For P.452: from the receiver to the sea (default: from the profile)", coast},
         {"temperature_c", "The air's temperature (default 15)", allowed::temperature},
         {"dry_pressure_hpa", "The pressure of dry air (default 1013.25)", allowed::pressure},
         {"water_vapour_g_m3", "For the other models (default 7.5)", allowed::vapour},
         {"gas", "For models other than P.452: whether gases absorb, true (default) or false"}});
    OwnSettings().for_each([&](Model model, const ModelSetting& setting, auto fallback) {
        inputs.push_back(
            {setting.key,
             fmt::format("For the {} model: {} (default {})", model_names()[int(model)], setting.help, fallback),
             Allowed{setting.least, setting.greatest, setting.unit}});
    });
    inputs.insert(inputs.begin(), {"profile", "A table of distance_km, height_m and, optionally, cover_m and zone"});
    return {"loss", "The loss over a profile file, by any model",
            "rikaku calc loss profile.csv --f-ghz 11 --tx-height-m 30 --rx-height-m 30 --time-percent 1", inputs,
            compute_loss};
}

} // namespace rikaku::calc
