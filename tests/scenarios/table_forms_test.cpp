#include "rikaku/kernels/base/random.hpp"
#include "rikaku/scenarios/imports/uls_records.hpp"
#include "rikaku/scenarios/tables/numbers.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"
#include "rikaku/scenarios/tables/workbook.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scenario_text.hpp"

namespace rikaku::test {

TEST_CASE("a decimal number is read to the same bits as the C library gives") {
    CHECK(rc::check([] {
        Random random(any_seed());
        for (int trial = 0; trial < 200; ++trial) {
            std::string text(1 + random.below(18), '0');
            std::ranges::generate(text, [&] { return char('0' + random.below(10)); });
            text.insert(1 + random.below(text.size()), random.below(4) == 0 ? "" : ".");
            RC_ASSERT(parse_number(text) == std::optional(std::strtod(text.c_str(), nullptr)));
        }
    }));
    CHECK_FALSE(parse_number("1.2.3"));
}

TEST_CASE("any cells and numbers come back from a table, however it is written") {
    const Folder folder;
    CHECK(rc::check([&] {
        Random random(any_seed());
        const char separator = random.one_of(std::string(",;\t"));
        const bool is_workbook = random.below(3) == 0;
        const std::string mark = random.below(2) == 0 ? "." : ",";
        std::vector<std::array<std::string, 2>> rows{{"ID", "Height (m)"}, {"first", "0" + mark + "5"}};
        std::vector<double> numbers{0.5};
        for (int row = random.below(8); row > 0; --row) {
            std::string name = "n";
            for (int letter = random.below(6); letter > 0; --letter) {
                name += random.one_of(std::vector<std::string>{"\"", ",", ";", "\t", " ", "表", "é", "<&", "1", "'"});
            }
            numbers.push_back(double(random.below(2'000'000) - 1'000'000) / 1000);
            rows.push_back({name + "n", replaced(fmt::to_string(numbers.back()), ".", is_workbook ? "." : mark)});
        }
        std::string text;
        const std::string line_end = random.one_of(std::vector<std::string>{"\n", "\r\n", "\r", "\n\n"});
        for (const auto& [name, number] : rows) {
            text.append(csv_cell(name, separator))
                .append(1, separator)
                .append(csv_cell(number, separator))
                .append(line_end);
        }
        const auto fill = [&](const RowSink& add) {
            std::ranges::for_each(rows, [&](const auto& row) { add({row[0], row[1]}); });
        };
        Faults faults;
        TableReader table(folder.write("t", is_workbook ? workbook_bytes(fill) : text), {"id", "height_m"}, faults);
        for (std::size_t row = 1; row < rows.size(); ++row) {
            RC_ASSERT(table.next_row());
            RC_ASSERT(std::string(table.text(table.column("id"))) ==
                      replaced(rows[row][0], "\t", is_workbook ? " " : "\t"));
            RC_ASSERT(table.peek_number(table.column("height_m")).value_or(unread) == numbers[row - 1]);
        }
        RC_ASSERT(!table.next_row());
    }));
}

TEST_CASE("degrees are read in each way of writing them, with their sign") {
    const auto [text, expected] = GENERATE(table<std::string, double>({{"35°41'22.2\"N", 35.6895},
                                                                       {"35度41分22.2秒", 35.6895},
                                                                       {"南緯３５度４１分２２．２秒", -35.6895},
                                                                       {"-0 30 0", -0.5},
                                                                       {"W 118°13,5′", -118.225},
                                                                       {"35d41m22.2s", 35.6895},
                                                                       {"35 41 22.2 S", -35.6895},
                                                                       {"118-13-30W", -118.225},
                                                                       {"139,123", 139.123},
                                                                       {"35.5°S", -35.5}}));
    CHECK_THAT(parse_degrees(text).value_or(Degrees{}).value, near(expected, 1e-12));
}

TEST_CASE("what is not surely a number or an angle is refused") {
    for (const char* text :
         {"35°60'", "35.5°30'", "-35°S", "N35N", "35°41′22″2", "35 41 22 1", "°", "N", "1e999", "117.4-"}) {
        CAPTURE(text);
        CHECK(!parse_degrees(text));
    }
    for (const char* text : {"1,2,3", "1.5,5", "12 34", "--1", "1,00.5", "", "nan", "0x10"}) {
        CAPTURE(text);
        CHECK(!parse_written_number(text));
    }
}

TEST_CASE("an emission designator gives its bandwidth") {
    // The first four are examples in Appendix 1 of the Radio Regulations.
    CHECK(designator_bandwidth_mhz("400HA1A") == 0.0004);
    CHECK(designator_bandwidth_mhz("12K5F3E") == 0.0125);
    CHECK(designator_bandwidth_mhz("1M25F9W") == 1.25);
    CHECK(designator_bandwidth_mhz("5G65D7W") == 5650);
    CHECK(!designator_bandwidth_mhz("30000F9"));
}

} // namespace rikaku::test
