#include "rikaku/host/cli/catalog_json.hpp"
#include "rikaku/host/cli/catalog_plot.hpp"
#include "rikaku/host/cli/command.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <map>
#include <set>

namespace rikaku::cli {
namespace {

struct CatalogFlags {
    std::vector<std::string> names;
    std::string scenario;
    std::string output;
    PlotOptions plot;
    bool json = false;
};

/// The whole catalogue: for each kind, its entries by name.
Json catalog_json(const Catalog& catalog, double peak_dbi) {
    Json json{{"systems", Json::object()}, {"antennas", Json::object()}, {"sites", Json::object()}};
    for (const auto& [name, entry] : catalog.systems) {
        json["systems"][name] = entry_json(entry);
    }
    for (const auto& [name, entry] : catalog.antennas) {
        json["antennas"][name] = entry_json(entry, peak_dbi);
    }
    for (const auto& [name, entry] : catalog.sites) {
        json["sites"][name] = entry_json(entry);
    }
    return json;
}

/// The entries of those names. A word that is no entry's name stands for all that hold it, and is not `exact`.
Json chosen_entries(const Json& all, const std::vector<std::string>& words, bool& exact) {
    std::vector<std::string> known;
    for (const auto& kind : all.items()) {
        for (const auto& entry : kind.value().items()) {
            known.push_back(entry.key());
        }
    }
    std::set<std::string> chosen;
    exact = !words.empty();
    for (const std::string& word : words.empty() ? std::vector<std::string>{""} : words) {
        const auto holds = [&](const std::string& name) { return name.find(word) != std::string::npos; };
        if (std::ranges::find(known, word) != known.end()) {
            chosen.insert(word);
        } else if (std::ranges::any_of(known, holds)) {
            std::ranges::copy_if(known, std::inserter(chosen, chosen.end()), holds);
            exact = false;
        } else {
            throw InputError(fmt::format("{} is not in the catalogue; {}", in_quotes(word), suggestion(word, known)));
        }
    }
    Json kept;
    for (const auto& kind : all.items()) {
        Json& entries = kept[kind.key()] = Json::object();
        for (const auto& entry : kind.value().items()) {
            if (chosen.contains(entry.key())) {
                entries[entry.key()] = entry.value();
            }
        }
    }
    return kept;
}

std::string value_text(const Json& value) { // NOLINT(misc-no-recursion): entries are three levels deep.
    if (value.is_string()) {
        return value.get<std::string>();
    }
    if (value.is_number()) {
        return fmt::to_string(value.get<double>());
    }
    if (value.is_primitive()) {
        return value.dump();
    }
    std::vector<std::string> parts;
    for (const auto& item : value.items()) {
        parts.push_back((value.is_object() ? item.key() + " = " : "") + value_text(item.value()));
    }
    return fmt::format(fmt::runtime(value.is_object() ? "{{ {} }}" : "[{}]"), fmt::join(parts, ", "));
}

std::string entry_text(const std::string& name, const Json& entry) {
    std::string text = name + "\n";
    for (const auto& field : entry.items()) {
        if (field.value().is_object()) {
            text += "  " + field.key() + "\n";
            for (const auto& inner : field.value().items()) {
                text += fmt::format("    {:<25} {}\n", inner.key(), value_text(inner.value()));
            }
        } else if (!field.value().empty()) {
            text += fmt::format("  {:<27} {}\n", field.key(), value_text(field.value()));
        }
    }
    return text;
}

/// One line for an entry, with its origin up to the first full stop.
std::string listed_entry(const std::string& name, const Json& entry) {
    const std::string origin = entry["origin"].get<std::string>();
    std::string figures;
    if (entry.contains("criterion")) {
        figures = fmt::format("{:>9}  {:<10} {:>6}  ",
                              entry["scalable"].get<bool>() ? "any" : value_text(entry["channel_mhz"]) + " MHz",
                              value_text(entry["criterion"]),
                              entry.contains("aggregate_limit") ? value_text(entry["aggregate_limit"]) : "");
    }
    return fmt::format("  {:<33} {}{}\n", name, figures, origin.substr(0, origin.find(". ")));
}

std::string catalog_text(const Json& chosen, bool in_full) {
    const std::map<std::string, std::string> titles{
        {"systems", "Systems, with their width, criterion, aggregate limit and origin"},
        {"antennas", "Antennas"},
        {"sites", "Sites"}};
    std::string text;
    for (const auto& kind : chosen.items()) {
        text += in_full || kind.value().empty() ? "" : titles.at(kind.key()) + "\n";
        for (const auto& entry : kind.value().items()) {
            text += in_full ? entry_text(entry.key(), entry.value()) : listed_entry(entry.key(), entry.value());
        }
    }
    return in_full ? text : text + "Name an entry to see all of it, and where it departs from its origin.\n";
}

Status run_catalog(const CatalogFlags& flags) {
    const Catalog catalog = read_catalog(flags.scenario);
    bool exact = false;
    const Json chosen = chosen_entries(catalog_json(catalog, flags.plot.gain_dbi), flags.names, exact);
    if (!flags.output.empty()) {
        if (!lower_case(flags.output).ends_with(".png")) {
            throw InputError(flags.output + ": a plot is a PNG picture; end its name in .png");
        }
        write_whole_file(flags.output, chart_png(plot_entries(catalog, flags.names, flags.plot)));
    }
    print(flags.json ? dump(chosen)
                     : catalog_text(chosen, exact) + (flags.output.empty() ? "" : "Plot: " + flags.output + "\n"));
    return done;
}

} // namespace

void add_catalog_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<CatalogFlags>();
    CLI::App& command = *app.add_subcommand("catalog", "List, show or plot the known systems, antennas and sites");
    command.add_option("names", flags->names, "Entries to show, or parts of names to list (default: list all)")
        ->type_name("NAME");
    command.add_option("-o,--output,--plot", flags->output, "Plot their patterns or spectra here")
        ->type_name("FILE.png");
    command.add_option("--gain-dbi", flags->plot.gain_dbi, "The antennas' peak gain")
        ->check(between(-50, 100))
        ->capture_default_str();
    command
        .add_option("--bandwidth-mhz", flags->plot.bandwidth_mhz,
                    "The bandwidth to plot, for a system that has no fixed width")
        ->check(between(0.001, 20000))
        ->capture_default_str();
    command.add_option("--scenario", flags->scenario, "Add the entries that this scenario defines")->type_name("FILE");
    command.add_flag("--json", flags->json, "Print the entries in full, as JSON");
    command.footer("Example: rikaku catalog mic-11ghz etsi-class3-3-14ghz -o masks.png");
    commands.push_back({&command, [=] { return run_catalog(*flags); }});
}

} // namespace rikaku::cli
