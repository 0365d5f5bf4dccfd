#include "rikaku/scenarios/variant.hpp"

namespace rikaku {

const std::array<Knob, 4> knobs{{
    {"relax_db", "db", allowed::relaxation, 0.01,
     [](const Change& change) { return change.relaxation ? std::optional(change.relaxation->db) : std::nullopt; },
     [](Change& change, double db) {
         Relaxation relaxation = change.relaxation.value_or(Relaxation{});
         relaxation.db = db;
         change.relaxation = relaxation;
     }},
    {"gain_change_db", "db", allowed::relaxation, 0.01,
     [](const Change& change) { return change.sets_gain ? std::optional(change.gain_change_db) : std::nullopt; },
     [](Change& change, double db) {
         change.sets_gain = true;
         change.gain_change_db = db;
     }},
    {"bandwidth_mhz", "mhz", allowed::bandwidth, 0.1, [](const Change& change) { return change.bandwidth_mhz; },
     [](Change& change, double mhz) { change.bandwidth_mhz = mhz; }},
    {"growth_percent",
     "percent",
     {0, 1000, "percent"},
     0.1,
     [](const Change& change) { return change.growth_percent; },
     [](Change& change, double percent) { change.growth_percent = percent; }},
}};

const Knob* Variant::only_knob() const {
    if (changes.size() != 1 || time_percent) {
        return nullptr;
    }
    const Change& change = changes.front();
    const auto is_turned = [&](const Knob& knob) { return knob.get(change).has_value(); };
    const bool does_more =
        !change.antenna.empty() || change.changes_power() || !change.system.empty() || !change.add_links.empty();
    return does_more || std::ranges::count_if(knobs, is_turned) != 1 ? nullptr : std::ranges::find_if(knobs, is_turned);
}

std::vector<Variant> sweep_of(const Variant& variant, const std::vector<double>& steps, const Knob& knob) {
    std::vector<Variant> all(steps.size(), variant);
    for (std::size_t i = 0; i < all.size(); ++i) {
        all[i].name = fmt::format("{}_{}{}", variant.name, steps[i], knob.suffix);
        all[i].sweep = variant.name;
        knob.set(all[i].changes.front(), steps[i]);
    }
    return all;
}

} // namespace rikaku
