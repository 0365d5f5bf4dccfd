#include "rikaku/results/html.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

constexpr std::string_view report_style = R"(
body { max-width: 1000px; margin: 0 auto; padding: 24px; color: #1a1a1a;
       font: 15px/1.5 system-ui, "Hiragino Sans", "Yu Gothic", "Noto Sans CJK JP", IPAexGothic, sans-serif; }
h1 { margin: 0; font-size: 18px; color: #595959; }
h2 { margin: 36px 0 8px; padding-top: 10px; border-top: 2px solid #595959; font-size: 19px; }
h3 { margin: 18px 0 4px; font-size: 15px; }
h1, h2, td { overflow-wrap: anywhere; }
.answer { margin: 6px 0 16px; font-size: 24px; font-weight: 600; }
table { min-width: 50%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; border-bottom: 1px solid #d4d4d0; text-align: right; }
.text { text-align: left; }
tr.fails, h2.fails { color: #b23c08; font-weight: 600; }
svg { width: 100%; height: auto; margin-top: 16px; }
@media print { body { padding: 0; font-size: 12px; } table { font-size: 11px; } section { break-before: page; }
               tr, svg { break-inside: avoid; } h2, h3 { break-after: avoid; } }
)";

} // namespace

std::string xml_text(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        const bool is_markup = c == '&' || c == '<' || c == '>';
        escaped +=
            is_markup ? fmt::format("&#{};", int(c)) : std::string(1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
    }
    return escaped;
}

std::string paragraph(std::string_view text) { return text.empty() ? "" : "<p>" + xml_text(text) + "</p>\n"; }

std::string html_table(std::string_view title, std::string_view kinds, const std::vector<std::string>& header,
                       const std::vector<TableRow>& rows) {
    const auto line = [&](const TableRow& row, std::string_view tag) {
        std::string html = row.fails ? R"(<tr class="fails">)" : "<tr>";
        for (std::size_t i = 0; i < kinds.size(); ++i) {
            html += fmt::format("<{0}{1}>{2}</{0}>", tag, kinds[i] == 't' ? R"( class="text")" : "",
                                xml_text(row.cells[i]));
        }
        return html + "</tr>\n";
    };
    if (rows.empty()) {
        return {};
    }
    std::string html = fmt::format("<h3>{}</h3>\n<table>\n{}", xml_text(title),
                                   header.empty() ? "" : "<thead>" + line({header}, "th") + "</thead>");
    for (const TableRow& row : rows) {
        html += line(row, "td");
    }
    return html + "</table>\n";
}

std::string html_page(std::string_view title, bool is_japanese, const std::string& body) {
    return fmt::format("<!DOCTYPE html>\n<html lang=\"{0}\">\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{1}</title>\n"
                       "<style>{2}</style>\n</head>\n<body>\n<h1>{1}</h1>\n{3}</body>\n</html>\n",
                       is_japanese ? "ja" : "en", xml_text(title), report_style, body);
}

} // namespace rikaku
