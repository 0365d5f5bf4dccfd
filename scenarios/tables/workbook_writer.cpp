#include "rikaku/scenarios/tables/workbook.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr std::string_view schemas = "http://schemas.openxmlformats.org";

/// A cell is a number only if that keeps its text, so the id 007 stays as it is.
std::string cell_xml(std::string_view text) {
    if (const std::optional<double> number = parse_number(text); number && fmt::to_string(*number) == text) {
        return fmt::format("<c><v>{}</v></c>", text);
    }
    std::string escaped = replaced_all(replaced_all(replaced_all(text, "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
    std::ranges::replace_if(escaped, [](char c) { return c != '\n' && static_cast<unsigned char>(c) < ' '; }, ' ');
    return text.empty() ? "<c/>" : fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", escaped);
}

std::string relationship_xml(std::string_view type, std::string_view target) {
    return fmt::format(R"(<Relationships xmlns="{0}/package/2006/relationships"><Relationship Id="rId1" )"
                       R"(Type="{0}/officeDocument/2006/relationships/{1}" Target="{2}"/></Relationships>)",
                       schemas, type, target);
}

} // namespace

std::string workbook_bytes(const std::function<void(const RowSink&)>& fill) {
    std::string sheet = fmt::format(R"(<worksheet xmlns="{}/spreadsheetml/2006/main"><sheetData>)", schemas);
    fill([&](const std::vector<std::string_view>& row) {
        sheet += "<row>";
        std::ranges::for_each(row, [&](std::string_view text) { sheet += cell_xml(text); });
        sheet += "</row>";
    });
    sheet += "</sheetData></worksheet>";
    return zipped(
        {{"[Content_Types].xml",
          fmt::format(R"(<Types xmlns="{0}/package/2006/content-types">)"
                      R"(<Default Extension="rels" ContentType="{1}-package.relationships+xml"/>)"
                      R"(<Override PartName="/xl/workbook.xml" ContentType="{1}-{2}.sheet.main+xml"/>)"
                      R"(<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{1}-{2}.worksheet+xml"/></Types>)",
                      schemas, "application/vnd.openxmlformats", "officedocument.spreadsheetml")},
         {"_rels/.rels", relationship_xml("officeDocument", "xl/workbook.xml")},
         {"xl/_rels/workbook.xml.rels", relationship_xml("worksheet", "worksheets/sheet1.xml")},
         {"xl/workbook.xml",
          fmt::format(
              R"(<workbook xmlns="{0}/spreadsheetml/2006/main" xmlns:r="{0}/officeDocument/2006/relationships">)"
              R"(<sheets><sheet name="links" sheetId="1" r:id="rId1"/></sheets></workbook>)",
              schemas)},
         {"xl/worksheets/sheet1.xml", std::move(sheet)}});
}

} // namespace rikaku
