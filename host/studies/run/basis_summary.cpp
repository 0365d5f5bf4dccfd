#include "rikaku/host/studies/run/basis_summary.hpp"

#include "rikaku/host/studies/run/availability.hpp"

namespace rikaku {
namespace {

struct CriterionCounts {
    int failing = 0;
    int deciding = 0; ///< The failing receivers that have their least margin under it.
};

CriterionCounts count_under(const Basis& basis, int criterion, const std::vector<ReceiverResult>& receivers) {
    CriterionCounts counts;
    for (std::size_t row = 0; row < receivers.size(); ++row) {
        counts.failing += basis.criteria[criterion].margins[row].margin_db < 0 ? 1 : 0;
        counts.deciding += receivers[row].fails() && receivers[row].criterion == criterion ? 1 : 0;
    }
    return counts;
}

OutageCounts count_multipath(const RunResult& result) {
    OutageCounts counts;
    for (const ReceiverResult& receiver : result.receivers) {
        counts.add(receiver.multipath.outage_percent, receiver.multipath.outage_alone_percent);
    }
    return counts;
}

struct ModulationCounts {
    std::string name;
    OutageCounts rain;
    OutageCounts multipath;
};

std::vector<ModulationCounts> count_modulations(const RunResult& result) {
    std::vector<ModulationCounts> all;
    for (const ModulationResult& entry : result.modulations) {
        const auto known = std::ranges::find(all, entry.name, &ModulationCounts::name);
        ModulationCounts& counts = known == all.end() ? all.emplace_back(ModulationCounts{entry.name, {}, {}}) : *known;
        counts.rain.add(entry.rain.outage_percent, entry.rain.outage_alone_percent);
        counts.multipath.add(entry.multipath.outage_percent, entry.multipath.outage_alone_percent);
    }
    return all;
}

std::string outage_line(std::string_view what, const OutageCounts& counts) {
    return counts.links == 0 ? ""
                             : fmt::format("{}: {} of {} ({} without interference)\n", what, grouped(counts.over),
                                           grouped(counts.links), grouped(counts.over_alone));
}

Json outage_json(const OutageCounts& counts) {
    return {
        {"links", counts.links}, {"out_over_0.01_percent", counts.over}, {"without_interference", counts.over_alone}};
}

} // namespace

std::string criterion_words(const CriterionResult& criterion) {
    return fmt::format("{} ({:g} % of the time, {:g} dB of allowance, {} power)", criterion.name,
                       criterion.rule.time.percent, criterion.rule.allowance_db,
                       criterion.rule.is_nominal ? "nominal" : "maximum");
}

std::string time_text(const Basis& basis, const std::vector<ReceiverResult>& receivers) {
    if (basis.time_percent) {
        return fmt::format("The interference is that exceeded for {:g} % of the time.\n", *basis.time_percent);
    }
    std::string text = basis.criteria.empty() ? "" : "Each margin is the least under these criteria:\n";
    for (int number = 0; number < std::ssize(basis.criteria); ++number) {
        const auto [failing, deciding] = count_under(basis, number, receivers);
        text += "  " + criterion_words(basis.criteria[number]) +
                (receivers.empty()
                     ? "\n"
                     : fmt::format(": {} fail, and it decides for {} of them\n", grouped(failing), grouped(deciding)));
    }
    return text;
}

std::string climate_text(const Basis& basis) {
    std::string values;
    for (const auto& [key, value] : basis.default_climate) {
        values += fmt::format("{}{} = {:g}", values.empty() ? "" : " and ", key, value);
    }
    return values.empty() ? "" : fmt::format("A default climate was assumed: {}.\n", values);
}

Json basis_figures(const Basis& basis, const std::vector<ReceiverResult>& receivers) {
    Json json{{"time_percent", basis.time_percent ? Json(*basis.time_percent) : Json()},
              {"criteria", Json::array()},
              {"default_climate", Json::object()}};
    for (int number = 0; number < std::ssize(basis.criteria); ++number) {
        const TimeCriterion& rule = basis.criteria[number].rule;
        Json entry{{"name", basis.criteria[number].name},
                   {"time_percent", rule.time.percent},
                   {"allowance_db", rule.allowance_db},
                   {"power", rule.is_nominal ? "nominal" : "maximum"}};
        if (!receivers.empty()) {
            const auto [failing, deciding] = count_under(basis, number, receivers);
            entry.update({{"failing", failing}, {"deciding", deciding}});
        }
        json["criteria"].push_back(entry);
    }
    for (const auto& [key, value] : basis.default_climate) {
        json["default_climate"][key] = value;
    }
    return json;
}

void OutageCounts::add(double percent, double alone_percent) {
    links += std::isnan(percent) ? 0 : 1;
    over += percent > usual_outage_percent ? 1 : 0;
    over_alone += alone_percent > usual_outage_percent ? 1 : 0;
    always += percent >= 100 ? 1 : 0;
    always_alone += alone_percent >= 100 ? 1 : 0;
}

OutageCounts count_rain(const RunResult& result) {
    OutageCounts counts;
    for (const ReceiverResult& receiver : result.receivers) {
        counts.add(receiver.rain.outage_percent, receiver.rain.outage_alone_percent);
    }
    return counts;
}

std::string outage_text(const OutageCounts& rain, const OutageCounts& multipath) {
    std::string text = outage_line("Links out in rain for over 0.01 % of the year", rain) +
                       outage_line("Links out by multipath for over 0.01 % of the worst month", multipath);
    if (rain.always > 0) {
        text += fmt::format("Links out all year, with no margin left for rain: {} ({} without interference)\n",
                            grouped(rain.always), grouped(rain.always_alone));
    }
    return text;
}

std::string outage_text(const RunResult& result) {
    std::string text = outage_text(count_rain(result), count_multipath(result));
    for (const ModulationCounts& counts : count_modulations(result)) {
        text += outage_line(fmt::format("  At {}, in rain", counts.name), counts.rain) +
                outage_line(fmt::format("  At {}, by multipath", counts.name), counts.multipath);
    }
    return text;
}

Json outage_figures(const RunResult& result) {
    Json json{{"rain", Json()}, {"multipath", Json()}, {"out_all_year", Json()}, {"modulations", Json::array()}};
    if (result.has_rain_rate) {
        const OutageCounts rain = count_rain(result);
        json["rain"] = outage_json(rain);
        json["out_all_year"] = rain.always;
    }
    if (result.has_multipath) {
        json["multipath"] = outage_json(count_multipath(result));
        json["multipath"]["out_of_range"] = std::ranges::count_if(
            result.receivers, [](const ReceiverResult& row) { return row.multipath.is_out_of_range; });
    }
    for (const ModulationCounts& counts : count_modulations(result)) {
        json["modulations"].push_back(
            {{"name", counts.name}, {"rain", outage_json(counts.rain)}, {"multipath", outage_json(counts.multipath)}});
    }
    return json;
}

} // namespace rikaku
