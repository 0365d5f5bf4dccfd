#include "rikaku/host/studies/check/report.hpp"

#include "rikaku/host/studies/check/report_words.hpp"
#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/results/html.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

std::string db_figure(double db) { return std::isfinite(db) ? replaced_all(fmt::format("{:.2f}", db), "-", "−") : "–"; }
std::string percent_figure(double percent) { return std::isnan(percent) ? "–" : fmt::format("{:.3g}", percent); }
std::string rain_figure(double percent) { return (percent == 0.001 ? "≤ " : "") + percent_figure(percent); }

class CheckReport {
public:
    CheckReport(const CheckResult& result, bool is_japanese) : result_(&result), is_japanese_(is_japanese) {}

    std::string page() const {
        std::string html = opening();
        for (const LinkVerdict& link : result_->links) {
            html += fmt::format("<section>\n<h2{}>{}</h2>\n", is_clean(link) ? "" : R"( class="fails")",
                                xml_text(link.id + ": " + verdict(link)));
            html += paragraph(is_japanese_ ? japanese_reason(link) : sentence(link.reason));
            html += findings(link) + channels(link) + budget(link) + profile(link) + received(link) + caused(link) +
                    outages(link) + "</section>\n";
        }
        return html_page(say("Examination of new links: ", "新規回線の審査：") + result_->name, is_japanese_,
                         html + closing());
    }

private:
    static bool is_clean(const LinkVerdict& link) { return link.passes && link.breaches().empty(); }
    static std::string sentence(std::string text) {
        text[0] = static_cast<char>(std::toupper(text[0]));
        return text + ".";
    }

    std::string say(const char* english, const char* japanese) const { return is_japanese_ ? japanese : english; }
    template <class... Figures>
    std::string say_with(const char* english, const char* japanese, const Figures&... figures) const {
        return fmt::format(fmt::runtime(say(english, japanese)), figures...);
    }
    std::string rule_name(const std::string& rule) const {
        return is_japanese_ ? japanese_rule(rule) : replaced_all(rule, "_", " ");
    }
    /// The kinds of a table's columns, with a last one for the criterion if the scenario has any.
    std::string with_criterion(const std::string& kinds) const {
        return result_->basis.criteria.empty() ? kinds : kinds + "t";
    }
    std::string criterion(int number) const { return result_->basis.name_of(number); }

    /// Above the cap only the floor is certain.
    std::string margin(double margin_db, double floor_db) const {
        if (std::isinf(floor_db)) {
            return say("no interferer", "干渉なし");
        }
        return floor_db >= result_->margin_cap_db ? "≥ " + db_figure(floor_db) : db_figure(margin_db);
    }

    std::string verdict(const LinkVerdict& link) const {
        std::string words = say("REFUSED", "不適合");
        if (link.passes) {
            words = link.is_obstructed() ? say("IN DOUBT", "要確認") : say("PASSES", "適合");
        }
        std::string rules;
        for (const std::string& rule : link.breaches()) {
            rules += (rules.empty() ? "" : say(", ", "、")) + rule_name(rule);
        }
        return rules.empty() ? words : say_with("{}, with a breach ({})", "{}（違反あり：{}）", words, rules);
    }

    std::string opening() const {
        std::vector<TableRow> rows;
        rows.reserve(result_->links.size());
        for (const LinkVerdict& link : result_->links) {
            rows.push_back(
                {{link.id,
                  link.has_no_channel() ? "–"
                                        : fmt::format("{:.9g} {}", link.frequency_mhz, letter_of(link.polarization)),
                  margin(link.received.margin_db, link.received.margin_floor_db),
                  link.caused.empty() ? "–" : db_figure(link.caused.front().wave.margin_db), verdict(link)},
                 !is_clean(link)});
        }
        const auto breaching = std::ranges::count_if(
            result_->links, [](const LinkVerdict& link) { return link.passes && !is_clean(link); });
        return fmt::format("<p class=\"answer\">{}{}</p>\n",
                           say_with("New links refused: {0} of {1}.", "新規の {1} 回線のうち {0} 回線が不適合です。",
                                    result_->refused(), rows.size()),
                           breaching == 0 ? ""
                                          : say_with(" Not refused, but with a breach: {}.",
                                                     "ほかに、違反のある回線が {} 回線あります。", breaching)) +
               html_table(say("Verdicts", "判定"), "tnnnt",
                          {say("Link", "回線"), "MHz", say("Margin received, dB", "被干渉マージン（dB）"),
                           say("Margin caused, dB", "与干渉マージン（dB）"), say("Verdict", "判定")},
                          rows) +
               basis() + warnings();
    }

    std::string basis() const {
        const Basis& basis = result_->basis;
        std::vector<TableRow> rows;
        rows.reserve(basis.criteria.size());
        for (const auto& [name, rule, margins] : basis.criteria) {
            rows.push_back({{name, fmt::format("{:g}", rule.time.percent), db_figure(rule.allowance_db),
                             rule.is_nominal ? say("nominal", "通常") : say("maximum", "最大")}});
        }
        std::string html =
            html_table(say("Criteria; each must be met", "判定基準（すべてを満たす必要があります）"), "tnnt",
                       {say("Criterion", "基準"), say("Time, %", "時間率（%）"), say("Allowance, dB", "緩和量（dB）"),
                        say("Power", "送信電力")},
                       rows);
        if (basis.time_percent) {
            html += paragraph(say_with("The interference is that exceeded for {:g} % of the time.",
                                       "干渉波のレベルは、時間率 {:g} % の値です。", *basis.time_percent));
        }
        for (const auto& [key, value] : basis.default_climate) {
            html += paragraph(say_with("A default climate was assumed: {} = {:g}.",
                                       "気候には既定値 {} = {:g} を用いました。", key, value));
        }
        return html + paragraph(result_->is_strict ? say("The check is strict: any breach refuses a link.",
                                                         "厳格な審査です。違反のある回線は不適合とします。")
                                                   : "");
    }

    std::string warnings() const {
        std::vector<TableRow> rows;
        for (const Finding& one : result_->findings) {
            // The default climate has a sentence of its own.
            if (one.weight != Weight::machine && one.rule != "default_climate") {
                rows.push_back({{one.text(is_japanese_)}, one.weight == Weight::warning});
            }
        }
        return html_table(say("Warnings and notes", "警告と注記"), "t", {}, rows);
    }

    std::string findings(const LinkVerdict& link) const {
        std::vector<TableRow> rows;
        rows.reserve(link.findings.size());
        for (const Finding& finding : link.findings) {
            rows.push_back({{finding.is_breach ? say("Breach", "違反") : say("Caution", "注意"),
                             rule_name(finding.rule), is_japanese_ ? finding.message_ja : finding.message},
                            finding.is_breach});
        }
        return html_table(say("Findings apart from interference", "干渉以外の指摘事項"), "ttt", {}, rows);
    }

    std::string channels(const LinkVerdict& link) const {
        std::vector<TableRow> rows;
        for (const RankedChannel& channel : link.ranked_channels.value_or(std::vector<RankedChannel>())) {
            rows.push_back({{fmt::format("{:.9g} {}", channel.frequency_mhz, letter_of(channel.polarization)),
                             margin(channel.received_margin_db, channel.received_margin_db),
                             margin(channel.caused_margin_db, channel.caused_margin_db),
                             (channel.passes ? say("passes", "適合") : say("fails", "不適合")) +
                                 (channel.co_sited ? say("; site study", "、現地検討が必要") : ""),
                             channel.margin_db() < result_->margin_cap_db ? criterion(channel.criterion) : ""},
                            !channel.passes});
        }
        std::string others;
        for (const OtherChannel& channel : link.other_channels.value_or(std::vector<OtherChannel>())) {
            others += fmt::format("{}{:.9g}{}", others.empty() ? "" : ", ", channel.frequency_mhz,
                                  channel.co_sited ? say(" (site study)", "（現地検討が必要）") : "");
        }
        return html_table(
                   say("Channels of the hop, best first", "区間のチャネル候補（良い順）"), with_criterion("tnnt"),
                   {"MHz", say("Margin received, dB", "被干渉マージン（dB）"),
                    say("Margin caused, dB", "与干渉マージン（dB）"), say("Verdict", "判定"), say("Criterion", "基準")},
                   rows) +
               paragraph(others.empty() ? ""
                                        : say_with("Channels that would pass, in MHz: {}.",
                                                   "干渉の基準を満たすチャネル（MHz）：{}", others));
    }

    std::string budget(const LinkVerdict& link) const {
        std::vector<TableRow> rows;
        rows.reserve(link.budget.size());
        for (const BudgetLine& line : link.budget) {
            rows.push_back({{is_japanese_ ? japanese_budget_label(line.key) : line.label, db_figure(line.value),
                             line.unit, line.note}});
        }
        return html_table(say("Budget", "回線設計"), "tntt", {}, rows);
    }

    std::string profile(const LinkVerdict& link) const {
        if (link.path.samples.empty()) {
            return {};
        }
        return profile_svg(link.path,
                           {say("Profile", "伝搬路の断面"),
                            link.path.in_sight
                                ? say("The ground leaves the direct ray clear.", "直接波は地面に遮られません。")
                                : say("The ground obstructs the direct ray.", "直接波は地面に遮られます。"),
                            say("Transmitter", "送信局"), say("Receiver", "受信局"),
                            say("Distance from the transmitter, km", "送信局からの距離（km）"), is_japanese_});
    }

    std::string received(const LinkVerdict& link) const {
        if (!link.has_receiver) {
            return {};
        }
        const AllWaves& all = link.received;
        std::vector<TableRow> rows{{{say("All interferers", "全干渉波"), "", db_figure(all.interference_dbm),
                                     margin(all.margin_db, all.margin_floor_db), criterion(all.criterion)},
                                    all.margin_db < 0}};
        for (int number = 0; number < std::ssize(all.by_criterion); ++number) {
            if (const auto [margin_db, floor_db] = all.by_criterion[number]; number != all.criterion) {
                rows.push_back(
                    {{say("All interferers", "全干渉波"), "", "", margin(margin_db, floor_db), criterion(number)},
                     margin_db < 0});
            }
        }
        if (std::isfinite(all.rain_ci_margin_db.value_or(infinity))) {
            const double margin_db = all.rain_ci_margin_db.value_or(0);
            rows.push_back({{say("All interferers, in rain", "全干渉波（降雨時）"), "", "", db_figure(margin_db), ""},
                            margin_db < 0});
        }
        for (const Wave& wave : link.interferers) {
            rows.push_back({{wave.id, db_figure(wave.distance_km), db_figure(wave.interference_dbm),
                             db_figure(wave.margin_db), criterion(wave.criterion)},
                            wave.margin_db < 0});
        }
        return html_table(
            say("Interference received", "被干渉"), with_criterion("tnnn"),
            {say("From", "与干渉局"), "km", "dBm", say("Margin, dB", "マージン（dB）"), say("Criterion", "基準")},
            rows);
    }

    std::string caused(const LinkVerdict& link) const {
        std::vector<TableRow> rows;
        rows.reserve(link.caused.size());
        for (const CausedInterference& at : link.caused) {
            rows.push_back(
                {{at.wave.id, db_figure(at.wave.distance_km), db_figure(at.wave.interference_dbm),
                  db_figure(at.wave.margin_db), margin(at.judged.margin_db, at.judged.margin_floor_db),
                  at.standard_antenna ? say("standard", "標準") : say("its own", "実際"),
                  at.passes ? say("passes", "適合") : say("harmed", "支障あり"), criterion(at.wave.criterion)},
                 !at.passes});
        }
        if (rows.empty() && !link.has_no_channel()) {
            return "<h3>" + say("Interference caused", "与干渉") + "</h3>\n" +
                   paragraph(say_with("At no existing receiver does it come within {:g} dB of the single-entry limit.",
                                      "1 波あたりのマージンが {:g} dB 以下になる既設の受信局はありません。",
                                      result_->margin_cap_db));
        }
        return html_table(say("Interference caused", "与干渉"), with_criterion("tnnnntt"),
                          {say("At", "被干渉局"), "km", "dBm", say("Single-entry margin, dB", "1 波のマージン（dB）"),
                           say("Aggregate margin, dB", "全干渉波のマージン（dB）"), say("Antenna", "空中線"),
                           say("Verdict", "判定"), say("Criterion", "基準")},
                          rows);
    }

    std::string outages(const LinkVerdict& link) const {
        const LinkAvailability& found = link.availability;
        std::vector<TableRow> rows;
        const auto add = [&](const std::string& modulation, const RainResult& rain, const MultipathResult& multipath) {
            if (!std::isnan(rain.outage_percent)) {
                rows.push_back({{say("Rain, of the year", "降雨（年間）") + modulation, db_figure(rain.margin_db),
                                 rain_figure(rain.outage_percent), rain_figure(rain.outage_alone_percent)}});
            }
            if (!std::isnan(multipath.outage_percent)) {
                rows.push_back({{say("Multipath, of the worst month", "フェージング（最悪月）") + modulation,
                                 db_figure(multipath.margin_db), percent_figure(multipath.outage_percent),
                                 percent_figure(multipath.outage_alone_percent)}});
            }
        };
        add("", found.rain, found.multipath);
        for (const ModulationResult& modulation : found.modulations) {
            add(", " + modulation.name, modulation.rain, modulation.multipath);
        }
        return html_table(say("Outage", "不稼働率"), "tnnn",
                          {say("Cause", "原因"), say("Fade margin, dB", "フェージングマージン（dB）"),
                           say("With interference, %", "干渉あり（%）"), say("Without, %", "干渉なし（%）")},
                          rows) +
               paragraph(std::isfinite(found.least_power_dbm)
                             ? say_with("The least power for an outage of {:g} % is {} dBm.",
                                        "不稼働率 {:g} % を満たす最小の空中線電力は {} dBm です。", found.aim_percent,
                                        db_figure(found.least_power_dbm))
                             : "");
    }

    std::string closing() const {
        std::vector<TableRow> rows;
        rows.reserve(result_->inputs.size());
        for (const auto& [role, path, sha256] : result_->inputs) {
            rows.push_back({{role, path, sha256}});
        }
        return "<section>\n<h2>" + say("Method and inputs", "計算方法と入力") + "</h2>\n" +
               paragraph(say_with(
                   "Computed by rikaku {} on {} ({}). Interferers are listed down to {:g} dB below the single-entry "
                   "limit. Rain follows ITU-R P.530-17, and multipath P.530-18.",
                   "rikaku {} を用い、{}（{}）で計算しました。1 波あたりのマージンが {:g} dB "
                   "以下の干渉波を載せています。降雨は ITU-R P.530-17、フェージングは P.530-18 によります。",
                   version(), result_->backend, result_->hardware, result_->margin_cap_db)) +
               html_table(say("Input files", "入力ファイル"), "ttt",
                          {say("Role", "種類"), say("File", "ファイル"), "SHA-256"}, rows) +
               "</section>\n";
    }

    const CheckResult* result_;
    bool is_japanese_;
};

} // namespace

std::string check_report(const CheckResult& result, bool is_japanese) {
    return CheckReport(result, is_japanese).page();
}

} // namespace rikaku
