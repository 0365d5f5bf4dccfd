#include "rikaku/results/report/report.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/export/site_names.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/report/report_data.hpp"

#include <map>
#include <regex>
#include <span>

namespace rikaku {
namespace {

/// No id or name can then end the script element that holds it.
std::string safe_in_script(const nlohmann::json& data) {
    std::string text;
    for (const char c : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
        c == '<' ? text.append("\\u003c") : text.append(1, c);
    }
    return text;
}

/// Puts a part in place of each {{name}} of the page. The parts themselves are not searched.
std::string assembled_page(std::map<std::string, std::string> parts) {
    parts.insert({
#include "report_files.inc"
    });
    std::string_view page = parts.at("report.html");
    std::string text;
    for (std::size_t start = page.find("{{"); start != std::string_view::npos; start = page.find("{{")) {
        const std::size_t end = page.find("}}", start);
        text.append(page.substr(0, start)).append(parts.at(std::string(page.substr(start + 2, end - start - 2))));
        page.remove_prefix(end + 2);
    }
    return text.append(page);
}

struct BaseMap {
    std::string address;
    std::string server; ///< The only one from which the page may load anything.
    std::string credit;
};

BaseMap base_map_of(const std::string& given) {
    if (given == "gsi") {
        const std::string server = "https://cyberjapandata.gsi.go.jp";
        return {server + "/xyz/pale/{z}/{x}/{y}.png", server, "地理院タイル (GSI Tiles)"};
    }
    std::smatch parts;
    const auto has = [&](const char* field) { return given.find(field) != std::string::npos; };
    if (!given.empty() && !(std::regex_search(given, parts, std::regex(R"(^https?://[\w.-]+(:\d+)?(?=/))")) &&
                            has("{z}") && has("{x}") && has("{y}"))) {
        throw InputError("the base map \"" + given +
                         "\" is not known; write gsi, or an address such as https://example.org/tiles/{z}/{x}/{y}.png");
    }
    return {given, given.empty() ? "" : parts.str(), ""};
}

nlohmann::json labels_of(const std::vector<NamedPlace>& places) {
    constexpr std::size_t most_labels = 5000;
    nlohmann::json labels = nlohmann::json::array();
    for (const auto& [name, place] : std::span(places).first(std::min(places.size(), most_labels))) {
        labels.push_back({name, rounded_list({place.lat_deg, place.lon_deg}, 4)});
    }
    return labels;
}

/// The page opens with the study's own summary. It counts for itself only in an older result, which has none.
void show_summary(const nlohmann::json& summary, const std::string& language, nlohmann::json& data) {
    const nlohmann::json& headline = summary.at("headline");
    data["headline"] = {{"kind", headline.at("kind").get<std::string>()},
                        {"figures", headline.at("figures").get<std::vector<std::string>>()}};
    data["findings"] = nlohmann::json::array();
    for (const nlohmann::json& one : summary.value("findings", nlohmann::json::array())) {
        data["findings"].push_back({one.at("kind"), one.at("severity"), one.at(language == "ja" ? "text_ja" : "text")});
    }
    for (const char* name : {"links", "receivers", "failing", "pairs_in_scope", "pairs_evaluated"}) {
        data["counts"][name] = summary.at(name).get<std::int64_t>();
    }
    for (const char* name :
         {"time_percent", "criteria", "default_climate", "rain", "multipath", "out_all_year", "modulations"}) {
        data["basis"][name] = summary.value(name, nlohmann::json());
    }
    for (const char* name : {"asked", "least_hops_moved", "polarization_changes", "steps", "joint_steps",
                             "largest_step", "newly_failing", "over_outage"}) {
        if (data.contains("replan") && summary.contains(name)) {
            data["replan"][name] = summary.at(name);
        }
    }
    if (data.contains("replan")) {
        data["replan"]["unvacated"] = summary.value("unvacated", nlohmann::json::array()).size();
    }
}

} // namespace

void write_report(const std::filesystem::path& result_file, const std::filesystem::path& output,
                  const ReportOptions& options) {
    if (options.language != "en" && options.language != "ja") {
        throw InputError("the language \"" + options.language + "\" is not known; write en or ja");
    }
    if (std::error_code ignored; std::filesystem::equivalent(result_file, output, ignored)) {
        throw InputError(output.string() + ": the report would replace the result; choose another path");
    }
    const BaseMap base_map = base_map_of(options.base_map);
    const StoredResult result(result_file);
    check_writable(output);
    nlohmann::json data;
    try {
        data = report_tables(result);
        data["inputs"] = nlohmann::json::parse(result.text_attribute("/", "input_hashes"));
        if (result.has_attribute("/", "summary")) {
            show_summary(nlohmann::json::parse(result.text_attribute("/", "summary")), options.language, data);
        }
    } catch (const nlohmann::json::exception&) {
        result.refuse("a table, the summary or the list of inputs is not whole; the file is damaged");
    }
    for (const char* name : {"title", "rikaku_version", "backend", "hardware", "scenario"}) {
        data[name] = result.text_attribute("/", name);
    }
    for (const char* name : {"margin_cap_db", "exhaustive"}) {
        data[name] = result.number_attribute("/", name);
    }
    data["credit"] = options.credit;
    data["places"] = labels_of(options.places);
    data["sites"] = labels_of(site_names(result));
    data["base_map"] = {{"address", base_map.address}, {"credit", base_map.credit}};
    constexpr std::size_t page_bytes = 14'000'000;
    constexpr std::size_t least_picture_bytes = 1'000'000;
    data["maps"] =
        report_maps(result, page_bytes - std::min(safe_in_script(data).size(), page_bytes - least_picture_bytes));
    write_whole_file(output, assembled_page({{"language", options.language},
                                             {"tile_server", base_map.server},
                                             {"data", safe_in_script(data)}}));
}

} // namespace rikaku
