#include "rikaku/kernels/base/random.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scenario_text.hpp"

namespace rikaku::test {
namespace {

std::string as_utf16(const std::string& ascii) {
    std::string wide = "\xFF\xFE";
    for (const char c : ascii) {
        wide += {c, '\0'};
    }
    return wide;
}

Scenario read_links(const std::string& table) { return read_texts(flat_scenario, table); }

} // namespace

TEST_CASE("a link table reads the same however it was saved") {
    const std::string clean = link_header + link_row;
    const std::vector<std::string> forms{clean,
                                         "\xEF\xBB\xBF" + clean,
                                         as_utf16(clean),
                                         replaced(clean, "\n", "\r\n"),
                                         replaced(clean, "\n", "\r"),
                                         replaced(clean, ",", ";"),
                                         replaced(clean, ",", "\t"),
                                         replaced(clean, ",", " , "),
                                         replaced(clean, "\n", ",,\n,,\n\n"),
                                         "Links of 2026\n\n" + clean,
                                         replaced(clean, "tx_lat", "TX Lat"),
                                         replaced(clean, ",V,20,", ",\"v\",+2e1,"),
                                         clean.substr(0, clean.size() - 1)};
    const std::string table = GENERATE_COPY(from_range(forms));
    const Scenario scenario = read_links(table);
    REQUIRE(scenario.network.links.size() == 1);
    const LinkSpec& link = scenario.network.links[0];
    CHECK(scenario.link_labels[0].id == "A");
    CHECK(std::vector{link.tx.place.lat_deg, link.tx.place.lon_deg, link.tx.mast_m, link.rx.place.lat_deg,
                      link.rx.place.lon_deg, link.rx.mast_m, link.emission.frequency_mhz, link.power_dbm,
                      link.tx.feeder_db,
                      link.rx.feeder_db} == std::vector<double>{35.1, 139.1, 30, 35.2, 139.2, 40, 11075, 20, 1, 2});
    CHECK(link.emission.polarization == Polarization::vertical);
    CHECK(scenario.network.patterns[link.rx.pattern].peak_dbi == 38);
}

TEST_CASE("each wrong cell is named with its line, column and value") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"35.1,139.1", "139.1,35.1", "tx_lat \"139.1\" cannot be a latitude; tx_lat and tx_lon seem to be swapped"},
        {"35.2,139.2", "35.1,139.1", "the link has zero length"},
        {"35.2,139.2", "-35.2,139.2", "the link from 35.1, 139.1 to -35.2, 139.2 is longer than 1000 km"},
        {"11075", "11.075", "frequency_mhz \"11.075\" is out of range; it must be from 30 to 350000 MHz"},
        {",20,", ",nan,", "power_dbm \"nan\" is not a number"},
        {",20,", ",20 m,", "power_dbm \"20 m\" is not a number"},
        {",20,", ",,", "power_dbm is empty"},
        {",30,", ",-3,", "tx_height_m \"-3\" is out of range"},
        {",V,", ",X,", "polarization \"X\" is not known"},
        {"64qam", "64qan",
         R"(system "mic-11ghz-36.5-64qan" is not a known system; did you mean "mic-11ghz-36.5-64qam"?)"},
        {"mic-11ghz-36.5-64qam", "generic", "system \"generic\" has no width of its own"},
        {"f699", "dish", "rx_antenna \"dish\" is neither a known antenna nor a pattern file"},
        {"f699,38", "mic-18ghz,50", "rx_antenna \"mic-18ghz\" is not defined for a peak gain of 50 dBi"},
        {",38,2", ",38", "the row has 16 cells but the header has 17"},
        {",38,2", ",38,2,5", "the row has 18 cells"},
        {"A,", "\"A,", "a quoted cell is not closed"},
        {"A,", "東京\x8B\x9E,", "this is not text in one known encoding"},
        {"A,", "Zo\xEB Müller,", "this is not text in one known encoding"},
        {"11075", "\"11,07,5\"", "frequency_mhz \"11,07,5\" is not a number"},
        {"35.1,", "35°61'N,", "tx_lat \"35°61'N\" is not a number of degrees"},
        {"35.1,", "35°6'E,", "tx_lat \"35°6'E\" is a longitude"},
    }));
    CHECK_THROWS_WITH(read_links(link_header + replaced(link_row, from, to)), contains("links.csv:2: " + message));
}

TEST_CASE("all faults of a table come in one message, by line") {
    const std::string table = link_header + link_row + "\n" + link_row +
                              replaced(replaced(link_row, "A,", "\"two\nlines\","), ",V,20,", ",Q,x,") +
                              replaced(replaced(link_row, "A,", ","), "f699", "f698");
    CHECK_THROWS_WITH(read_links(table), contains("5 faults") && contains(":4: id \"A\" is a duplicate of line 2") &&
                                             contains(":5: polarization") && contains(":5: power_dbm") &&
                                             contains(":7: id is empty") && contains(":7: rx_antenna"));
}

TEST_CASE("a table without a needed column, a header or rows is refused") {
    CHECK_THROWS_WITH(read_links(replaced(link_header, "power_dbm", "power") + link_row),
                      contains(":1: the column \"power_dbm\" is missing; \"power\" does not say which unit"));
    CHECK_THROWS_WITH(read_links(replaced(link_header, "rx_lon", "rx_lat") + link_row),
                      contains("\"rx_lat\" stands twice"));
    CHECK_THROWS_WITH(read_links(link_row), contains("no header was found"));
    CHECK_THROWS_WITH(read_links(""), contains("the file is empty"));
    CHECK_THROWS_WITH(read_links(link_header), contains("there are no stations"));
}

TEST_CASE("a row may give a bandwidth instead of a system, and may be locked to a hop") {
    const Scenario scenario =
        read_links("hop,locked,bandwidth_mhz,note," + link_header + "H1,TRUE,28,mine," +
                   replaced(link_row, "mic-11ghz-36.5-64qam", "") + "H1,,,," + replaced(link_row, "A,", "B,"));
    const RadioSystem& generic = scenario.network.systems[scenario.network.links[0].emission.system];
    CHECK(generic.channel_mhz == 28);
    CHECK(generic.filter.front().offset_mhz == 14);
    CHECK(generic.criterion.kind == Criterion::Kind::noise_ratio);
    CHECK(scenario.network.systems[scenario.network.links[1].emission.system].channel_mhz == 40);
    CHECK(scenario.link_labels[0].hop == "H1");
    CHECK(scenario.link_labels[0].locked);
    CHECK(!scenario.link_labels[1].locked);
}

TEST_CASE("a damaged table is either read or refused, and never yields NaN") {
    CHECK(rc::check([] {
        Random random(any_seed());
        std::string table = link_header + link_row + replaced(link_row, "A,", "B,");
        for (int cut = random.below(3); cut >= 0; --cut) {
            table.replace(random.below(table.size()), random.below(3), 1,
                          random.one_of(std::string("\",;\n\r\t -.e9\xE3\0", 13)));
        }
        try {
            for (const LinkSpec& link : read_links(table).network.links) {
                RC_ASSERT(std::isfinite(link.tx.place.lat_deg + link.rx.place.lon_deg + link.tx.mast_m +
                                        link.power_dbm + link.emission.frequency_mhz));
            }
        } catch (const InputError& error) {
            RC_ASSERT(std::string(error.what()).find("links.csv") != std::string::npos);
        }
    }));
}

} // namespace rikaku::test
