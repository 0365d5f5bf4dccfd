#include "fuzz/targets.hpp"

#include "rikaku/gis/archive.hpp"
#include "rikaku/gis/gsi_gml.hpp"
#include "rikaku/host/runtime/scratch_folder.hpp"
#include "rikaku/scenarios/imports/fcc_uls.hpp"
#include "rikaku/scenarios/imports/ised.hpp"
#include "rikaku/scenarios/link_table_writer.hpp"
#include "rikaku/scenarios/patterns/pattern_file.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/terrain/itu_map.hpp"
#include "rikaku/terrain/terrain_file.hpp"

#include <fstream>

namespace rikaku::test {
namespace {

void ensure(bool holds, const std::string& what) {
    if (!holds) {
        throw std::logic_error(what);
    }
}

std::filesystem::path scratch_file(const std::string& name, const std::string& bytes) {
    static const ScratchFolder folder;
    std::ofstream(folder.path() / name, std::ios::binary) << bytes;
    return folder.path() / name;
}

void read_fuzzed_itu_map(const std::string& bytes) {
    const ItuMap map = read_itu_map(scratch_file("map.txt", bytes), {"map.txt", "lat.txt", 3, 0, false});
    ensure(map.values.size() == 15, "the map has another shape than its layout");
}

/// A form feed parts the members, so that the fuzzer works on them and not on their packed bytes.
std::string as_archive(const std::string& bytes, const std::vector<std::string>& names) {
    std::vector<std::pair<std::string, std::string>> members;
    for (const std::string_view part : split(bytes, '\f')) {
        if (members.size() < names.size()) {
            members.emplace_back(names[members.size()], part);
        }
    }
    return zipped(members);
}

Scenario study_of(const std::string& text) {
    Faults faults;
    Scenario scenario = read_scenario(scratch_file("s.toml", text), {}, faults);
    faults.throw_if_any();
    return scenario;
}

Scenario study_of_table(const std::string& bytes) {
    scratch_file("links", bytes);
    return study_of("links = 'links'\nterrain.path = 'flat'");
}

std::vector<double> figures_of(const Scenario& scenario) {
    std::vector<double> figures;
    for (const LinkSpec& link : scenario.network.links) {
        for (const StationSpec& end : {link.tx, link.rx}) {
            figures.insert(figures.end(), {end.place.lat_deg, end.place.lon_deg, end.altitude_m.value_or(end.mast_m),
                                           end.feeder_db, scenario.network.patterns[end.pattern].peak_dbi});
        }
        figures.insert(figures.end(), {link.emission.frequency_mhz, link.power_dbm});
    }
    ensure(std::ranges::all_of(figures, [](double figure) { return std::isfinite(figure); }), "a figure is not finite");
    return figures;
}

/// What `replan` would write must read back with the one change.
void read_fuzzed_table(const std::string& bytes) {
    Scenario scenario = study_of_table(bytes);
    const std::vector<LinkSpec> before = scenario.network.links;
    scenario.network.links.front().emission.frequency_mhz = 10715.125;
    const std::string written = rewritten_link_table(scenario, before, "new.csv");
    std::optional<std::vector<double>> again;
    try {
        again = figures_of(study_of_table(written));
    } catch (const InputError&) {
        // The changed cell may have been the only one to settle the decimal mark.
        return;
    }
    ensure(again == figures_of(scenario), "the rewritten table reads otherwise");
}

void read_fuzzed_pattern(const std::string& name, const std::string& bytes) {
    Faults faults;
    const AntennaEntry entry = read_pattern_file(scratch_file(name, bytes), faults);
    faults.throw_if_any();
    const Pattern pattern = entry.pattern(40).value_or(Pattern{});
    std::vector<std::vector<PatternPiece>> curves(pattern.sides.begin(), pattern.sides.end());
    curves.insert(curves.end(), {pattern.co, pattern.cross});
    ensure(!pattern.co.empty() && std::isfinite(pattern.aimed_dbi()), "there is no curve");
    ensure(!pattern.has_sides() || pattern.cross.empty() == pattern.sides[Sides::cross].empty(), "a side is missing");
    for (const std::vector<PatternPiece>& curve : curves) {
        ensure(curve.empty() || curve.back().to_deg == 180, "a curve ends early");
        for (const PatternPiece& piece : curve) {
            ensure(abs(piece.gain_dbi(piece.to_deg)) < 1000 && abs(piece.linear) < 1e30, "a gain is wild");
        }
    }
}

/// What an import writes must be read as a study.
void check_imported(const ImportedLinks& imported) {
    if (imported.links == 0) {
        throw InputError("the register has no links");
    }
    try {
        scratch_file("links", imported.table);
        ensure(study_of(scenario_for(imported, "links")).network.links.size() == imported.links, "links are lost");
    } catch (const InputError& error) {
        ensure(false, std::string("the imported table is refused: ") + error.what());
    }
}

void read_fuzzed_register(const std::string& bytes) {
    check_imported(import_fcc_uls(scratch_file(
        "uls.zip", as_archive(bytes, {"HD.dat", "LO.dat", "AN.dat", "FR.dat", "EM.dat", "PA.dat", "SG.dat"}))));
}

/// A form feed parts the .az file from the .el file.
void read_fuzzed_splat(const std::string& bytes) {
    const std::vector<std::string_view> parts = split(bytes, '\f');
    scratch_file("a.el", std::string(parts.size() > 1 ? parts[1] : ""));
    read_fuzzed_pattern("a.az", std::string(parts[0]));
}

void read_fuzzed_gml(const std::string& bytes) {
    const GmlTile tile = parse_gsi_gml(bytes, "tile.xml");
    ensure(tile.heights_m.size() == std::size_t(tile.columns) * tile.rows && tile.bounds.south < tile.bounds.north &&
               std::ranges::all_of(
                   tile.heights_m, [](float height_m) { return std::isfinite(height_m); }),
           "the tile is not sound");
}

/// Without the checksum, which would stop nearly every input. All that a scan could read must lie in the file.
void read_fuzzed_terrain(const std::string& bytes) {
    try {
        const Terrain terrain = map_terrain(scratch_file("a.terrain", bytes));
        for (const TileView& tiles : {terrain.ground.view(), terrain.clutter.view()}) {
            ensure(tiles.cells.empty() ||
                       std::size_t{tiles.block_of_tile.size} * tile_size * tile_size == terrain.frame.cell_count(),
                   "a tile has no block");
            for (const int start : tiles.block_of_tile) {
                ensure(start >= 0 && std::uint32_t(start) + block_cells <= tiles.cells.size,
                       "a block is outside the file");
            }
        }
    } catch (const MachineError& error) {
        throw InputError(error.what());
    }
}

std::string terrain_seed() {
    const GridFrame frame{{36, 139}, 1200, 1200, 2 * tile_size, tile_size};
    std::string bytes;
    write_terrain({frame, TileGrid(Mosaic<int>(frame, cell::pack(10, cell::inland))), {}, {finding("merged_cell")}},
                  [&](std::string_view piece) { bytes += piece; });
    return bytes;
}

std::string radio_mobile_seed() {
    std::string text;
    for (int line = 0; line < 720; ++line) {
        text += fmt::format("-{}\n", line % 30);
    }
    return text;
}

const std::string gml_seed =
    R"(<Dataset><DEM><coverage><g:boundedBy><g:Envelope srsName="jgd2011"><g:lowerCorner>35 138</g:lowerCorner>)"
    "<g:upperCorner>35.1 138.1</g:upperCorner></g:Envelope></g:boundedBy><gridDomain><Grid><limits><GridEnvelope>"
    "<high>2 "
    "1</high></GridEnvelope></limits></Grid></gridDomain><rangeSet><DataBlock><tupleList>海水面,-9999.\na,12.5\n"
    R"(</tupleList></DataBlock></rangeSet><coverageFunction><GridFunction><sequenceRule order="+x-y"/>)"
    "<startPoint>1 1</startPoint></GridFunction></coverageFunction></coverage></DEM></Dataset>";

const std::string ised_seed =
    R"(1,2,200,"1","a","BC","VA1","b, c","FX",49.5,-124,440,36,25,212.8,-.4,"D","30M0D7W",30000,)"
    R"(6226.89,42.7,5.2,"B","d","e","2017-03-16","0",64-QAM")";

const std::string seed_header =
    "id,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,"
    "bandwidth_mhz,tx_antenna,tx_gain_dbi,rx_antenna,rx_gain_dbi\n";
const std::string seed_row = "A,35.1,139.1,30,35.2,139.2,40,11075,V,20,28,f699,40,f699,38\n";

std::vector<std::string> table_seeds() {
    std::string wide = "\xFF\xFE";
    for (const char c : replaced_all(seed_header + seed_row, ",", "\t")) {
        wide += {c, '\0'};
    }
    return {seed_header + seed_row,
            "\xEF\xBB\xBF一覧\r\n回線名;送信緯度;送信経度;送信海抜高(m);受信緯度(度);受信緯度(分);受信経度;受信地上高("
            "ft);周波数（ＧＨｚ）;偏波;"
            "EIRP(dBW);帯域幅(kHz);送信アンテナ;送信利得(dBd);受信アンテナ;受信利得(dBi)\r\n"
            "\"東\"\"京\";北緯35度41分22.2秒;139°41'30,5\"E;1.300,5;35;42;139d40m1.5s;４０;11,075;水平;30,5;28.000;"
            "f699;38;omni;0\r\n",
            seed_header + "\x93\x8C\x8B\x9E" + replaced_all(seed_row, "11075", "\"11,075\""), wide};
}

std::string workbook_seed() {
    std::string sheet = R"(<worksheet><sheetData><row r="2"><c r="A2" t="s"><v>0</v></c>)";
    for (const std::string& line : {seed_header.substr(3), seed_row}) {
        for (const std::string_view cell : split(trimmed(line), ',')) {
            sheet += parse_number(cell) ? fmt::format("<c><v>{}</v></c>", cell)
                                        : fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", cell);
        }
        sheet += R"(<c s="1"><v>1.5</v></c><c s="2" t="n"><f>1</f><v>45000</v></c><c t="b"><v>1</v></c></row><row>)";
    }
    return R"(<Relationships><Relationship Id="a" Type="/worksheet" Target="1.xml"/><Relationship Type="/sharedStrings" )"
           R"(Target="/xl/s.xml"/><Relationship Type="/styles" Target="f.xml"/></Relationships>)"
           "\f"
           R"(<workbook><workbookPr date1904="1"/><sheet name="n" r:id="a" state="visible"/></workbook>)"
           "\f<sst><si><r><t>id</t></r><rPh><t>アイ</t></rPh></si></sst>\f"
           R"(<s><numFmt numFmtId="164" formatCode="[h]&quot;°&quot;mm\'ss"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/>)"
           R"(<xf numFmtId="14"/></cellXfs></s>)"
           "\f" +
           sheet + R"(</row></sheetData><mergeCell ref="A3:A4"/></worksheet>)";
}

const std::string nsma_seed =
    "GUNITS:,DBI/DBR\nMDGAIN:,40\nELTILT:,2\nNUMCUT:,3\nPATCUT:,AZ\nPOLARI:,H/H\nNUPOIN:,4\n-180,-60\n"
    "-5,-20\n0,0\n180,-50\nPATCUT:,EL\nPOLARI:,H/H\n-5,-25,\n-2,0\n5,-30 ! note\nPATCUT:,H\nPOLARI:,H/V\n"
    "0,-30\n180,-70\nENDFIL:,EOF\n";

const std::string register_seed =
    "HD|1|||WAA1|A|CF\r\n\fLO|1|||||F|T|1|||||||||||35|6|0.0|N|118|6|0.0|W\r\nLO|1|||||F|R|2|||a\r\nb||||||||35|12|0.0|"
    "N|118|12|0.0|W\r\n"
    "\fAN|1|||||1|1||T||30||||H||40.0|||||||||||||||1|1.5|\r\nAN|1|||||1|2||R||20||||||38.0\r\n"
    "\fFR|1|||||1|1|FXO||6197.24||||||||||65.6|||||||\r\n\fEM|1||||1|1|6197.24||30M0D7W\r\n"
    "\fPA|1|||||1|1|1|2|1||Fixed Point-to-Point|N\r\n\fSG|1|||||1|1|1|2|1|1\r\n";

const std::string scenario_seed = R"(name = """a "b""""
terrain = { path = "flat", height_unit = "ft" } # c
crs = "tokyo"
encoding = 'shift_jis'
columns.id = "No."
propagation.time_percent = 1
[[antenna]]
name = "a"
points = [[0, 30], [180, -10]]
[[system]]
name = "s"
like = "mic-11ghz-36.5-64qam"
[[protected]]
id = "p"
lat = 35.9
lon = 138.5
crs = 4301
height_m = 20
frequency_mhz = 11075
bandwidth_mhz = 28
[[map]]
name = "zone"
kind = "separation"
station = "p"
radius_km = 5
cell_arcsec = 30
probe = { system = "s", frequency_mhz = 11075, power_dbm = 20, height_m = 30, antenna = "a", gain_dbi = 30 }
[[channel_plan]]
first_mhz = 10715
spacing_mhz = 40
count = 12
duplex_mhz = 530
)";

} // namespace

const std::map<std::string, FuzzTarget>& fuzz_targets() {
    using Bytes = const std::string&;
    static const std::vector<std::string> workbook_parts{"xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/s.xml",
                                                         "xl/f.xml", "xl/1.xml"};
    static const std::map<std::string, FuzzTarget> targets{
        {"table", {read_fuzzed_table, table_seeds()}},
        {"workbook", {[](Bytes bytes) { read_fuzzed_table(as_archive(bytes, workbook_parts)); }, {workbook_seed()}}},
        {"nsma",
         {[](Bytes bytes) { read_fuzzed_pattern("a.adf", bytes); },
          {nsma_seed, replaced_all(nsma_seed, "DBR", "DBD")}}},
        {"planet",
         {[](Bytes bytes) { read_fuzzed_pattern("a.msi", bytes); },
          {"NAME a\nGAIN 7.5 dBd\nELECTRICAL_TILT 4\nHORIZONTAL 4\n0 0\n90 9\n180 20\n270 8,5\nVERTICAL 4\n0 2\n4 "
           "0\n90 30\n300 25\n"}}},
        {"pattern-table",
         {[](Bytes bytes) { read_fuzzed_pattern("a.csv", bytes); },
          {"angle_deg,gain_dbi,cross_dbi\n0,40,10\n5,20,5\n180,-10,-20\n",
           "角度;attenuation_db\n-180;50\n0;0\n100;40,5\n"}}},
        {"nsma-1989",
         {[](Bytes bytes) { read_fuzzed_pattern("a.dat", bytes); },
          {"a\n10700 - 11700\n40\n1.4\nHH 3\n-180 -60\n0 0\n180 -50\nHV 2\n0 -30\n180 -70\nELHH 2\n-5 -20\n5 0\n"}}},
        {"radio-mobile", {[](Bytes bytes) { read_fuzzed_pattern("a.ant", bytes); }, {radio_mobile_seed()}}},
        {"splat", {read_fuzzed_splat, {"0\n0 1\n120 0.1\n240 0.5\n360 1\n\f1 90\n-10 0.2\n0 1\n90 0\n"}}},
        {"itu-map", {read_fuzzed_itu_map, {"1 2 3 4 1\r\n5,6.5,-7,8e1,5\n9\t9\t9\t9\t9\n"}}},
        {"gml", {read_fuzzed_gml, {gml_seed}}},
        {"terrain-cache", {read_fuzzed_terrain, {terrain_seed()}}},
        {"ised", {[](Bytes bytes) { check_imported(import_ised(scratch_file("ised.csv", bytes))); }, {ised_seed}}},
        {"fcc-uls", {read_fuzzed_register, {register_seed}}},
        {"scenario", {[](Bytes bytes) { study_of(bytes); }, {scenario_seed}}}};
    return targets;
}

} // namespace rikaku::test
