#include "rikaku/host/worksheets/worksheet.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::calc {

std::string Case::spelled(const std::string& name) const {
    std::string flag = "--" + name;
    std::ranges::replace(flag, '_', '-');
    return from_table_ ? name : flag;
}

void Case::refuse(const std::string& name, std::string_view problem) const {
    throw InputError(
        fmt::format("{}{} {}", spelled(name), has(name) ? " " + in_quotes(values_.at(name)) : "", problem));
}

const std::string& Case::text(const std::string& name) {
    if (!has(name)) {
        refuse(name, from_table_ ? "is missing; give it in the table or as a flag" : "is missing; add it");
    }
    used_.insert(name);
    return values_.at(name);
}

double Case::number(const std::string& name) { return parse_number(text(name)).value_or(unread); }

std::optional<double> Case::optional_number(const std::string& name) {
    return has(name) ? std::optional(number(name)) : std::nullopt;
}

int Case::choice(const std::string& name, const std::vector<std::string>& choices) {
    const auto found = has(name) ? std::ranges::find(choices, lower_case(text(name))) : choices.begin();
    if (found == choices.end()) {
        refuse(name, "is not known; " + suggestion(text(name), choices));
    }
    return static_cast<int>(found - choices.begin());
}

std::string Case::one_of(const std::vector<std::string>& names) const {
    std::string given;
    for (const std::string& name : names) {
        if (has(name) && !given.empty()) {
            refuse(name, fmt::format("cannot be given together with {}; keep one", spelled(given)));
        }
        given = has(name) ? name : given;
    }
    return given;
}

double Case::frequency_ghz() {
    const std::string name = one_of({"f_ghz", "frequency_mhz"});
    if (name.empty()) {
        refuse("frequency_mhz", fmt::format("is missing; give it or {}", spelled("f_ghz")));
    }
    return name == "f_ghz" ? number(name) : number(name) / 1000;
}

std::optional<double> Case::optional_power_dbm() {
    return one_of({"power_dbm", "power_w"}) == "power_w" ? to_db(1000 * number("power_w"))
                                                         : optional_number("power_dbm");
}

double Case::power_dbm() {
    const std::optional<double> power = optional_power_dbm();
    if (!power) {
        refuse("power_dbm", fmt::format("is missing; give it or {}", spelled("power_w")));
    }
    return *power;
}

Polarization Case::polarization() {
    const std::optional<Polarization> value = parse_polarization(text("polarization"));
    if (!value) {
        refuse("polarization", fmt::format("is not known; write {}", polarization_choices));
    }
    return *value;
}

RadioSystem Case::system(const std::string& name, const std::string& width_name) {
    const auto found = catalog_->systems.find(text(name));
    if (found == catalog_->systems.end()) {
        refuse(name, "is not a known system; " + suggestion(text(name), names_of(catalog_->systems)));
    }
    return found->second.scalable ? found->second.scaled_to(number(width_name)) : found->second.radio;
}

std::vector<Input> with_frequency(std::vector<Input> others) {
    const Allowed ghz{allowed::frequency.least / 1000, allowed::frequency.greatest / 1000, "GHz"};
    others.insert(others.begin(),
                  {{"frequency_mhz", "Frequency", allowed::frequency}, {"f_ghz", "The same in GHz", ghz}});
    return others;
}

std::vector<Input> with_frequency_and_power(std::vector<Input> others) {
    others.insert(others.begin(), {{"power_dbm", "Transmitter power", allowed::power},
                                   {"power_w", "The same in watts", Allowed{1e-13, 1e9, "W"}}});
    return with_frequency(std::move(others));
}

double free_space_db(double frequency_ghz, double distance_km) {
    return 20 * log10(4000 * pi * distance_km * frequency_ghz / light_speed_m_per_ns);
}

} // namespace rikaku::calc
