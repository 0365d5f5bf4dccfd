#include "rikaku/results/checkpoint/format_1.hpp"

#include <sstream>

namespace rikaku::format_1 {
namespace {

/// The rows of one table, gathered as raw bytes.
class RawTable {
public:
    /// `layout` lists the fields in their order, as "name:type". Padding may follow the last, up to `row_bytes`.
    RawTable(const std::string& layout, std::size_t row_bytes) : row_bytes_(row_bytes) {
        std::istringstream words(layout);
        std::size_t offset = 0;
        for (std::string word; words >> word; offset += fields_.back().size) {
            const std::string type = word.substr(word.find(':') + 1);
            const std::size_t count = type.size() > 2 ? std::stoul(type) : 1;
            fields_.push_back({word.substr(0, word.find(':')), type, offset, count * std::size_t(type.back() - '0')});
        }
    }

    /// Reads one row. Its first fields are `known`, and are not in the block.
    void read_row(ByteReader& reader, const Bytes& known = {}) {
        rows_ += known;
        rows_ += reader.take(row_bytes_ - known.size());
    }

    /// Reads a count and that many rows, and returns the count.
    std::int32_t read_list(ByteReader& reader, const Bytes& known = {}) {
        std::uint64_t count = 0;
        reader(count);
        for (std::uint64_t row = 0; row < count; ++row) {
            read_row(reader, known);
        }
        return static_cast<std::int32_t>(count);
    }

    void add_row(const Bytes& row) { rows_ += row; }
    void put(Record& record, const std::string& name) const { record.put(name, fields_, rows_, row_bytes_); }

private:
    std::vector<RecordField> fields_;
    std::size_t row_bytes_;
    Bytes rows_;
};

std::string budget_layout() {
    return "distance_km:f4 tx_angle_deg:f4 rx_angle_deg:f4 tx_gain_dbi:f4 rx_gain_dbi:f4 loss_db:f4 irf_db:f4 "
           "interference_dbm:f4 flags:i4";
}

RawTable sums_table() {
    return {"sum_mw:f8 skipped_mw:f8 same_route_mw:f8 other_routes_mw:f8 samples:i8 strongest_dbm:f4 "
            "worst_single_db:f4 strongest_row:i4 candidates:i4 taken:i4 evaluated:i4 gap_paths:i4 flags:i4 "
            "strongest_in_sight:u1",
            80};
}

RawTable pairs_table() {
    return {"victim:i4 interferer:i4 " + budget_layout() +
                " level_db:f4 single_db:f4 bound_mw:f4 samples:i4 kind:u1 in_sight:u1",
            64};
}

Record record_of(const std::map<std::string, const RawTable*>& tables) {
    Record record;
    for (const auto& [name, table] : tables) {
        table->put(record, name);
    }
    return record;
}

/// Format 1 had one byte for each trial, or none if the receiver could not fail.
void read_failed_trials(ByteReader& reader, std::int32_t row, std::int32_t task, RawTable& table) {
    std::vector<std::uint8_t> fails;
    reader(fails);
    for (std::size_t first = 0; first < fails.size(); first += 32) {
        std::uint32_t bits = 0;
        for (std::size_t trial = first; trial < std::min(fails.size(), first + 32); ++trial) {
            bits |= (fails[trial] != 0 ? 1U : 0U) << (trial - first);
        }
        table.add_row(to_bytes(row, task, static_cast<std::int32_t>(first), bits));
    }
}

} // namespace

Record block_edges(std::string_view bytes) {
    return Record().put("edges", from_bytes<std::vector<std::int32_t>>(bytes));
}

Record receivers(std::string_view bytes) {
    ByteReader reader(bytes);
    RawTable sums = sums_table();
    RawTable pairs = pairs_table();
    sums.read_list(reader);
    pairs.read_list(reader);
    return record_of({{"sums", &sums}, {"pairs", &pairs}});
}

Record map_tile(std::string_view bytes) {
    ByteReader reader(bytes);
    RawTable numbers("value:i4", 4);
    RawTable off_terrain("value:i8", 8);
    RawTable cells("margin_db:f4 flags:f4 station:f4 line_of_sight:f4 coordination:f4 channels_free:f4 channel_mhz:f4",
                   28);
    RawTable totals("pairs_in_scope:i8 pairs_evaluated:i8", 16);
    numbers.read_list(reader);
    off_terrain.read_row(reader);
    while (!reader.is_empty()) {
        cells.read_list(reader);
        totals.read_row(reader);
    }
    return record_of({{"numbers", &numbers}, {"off_terrain", &off_terrain}, {"cells", &cells}, {"totals", &totals}});
}

Record variant_receivers(std::string_view bytes, const WhatIfShape& shape) {
    ByteReader reader(bytes);
    RawTable sums = sums_table();
    RawTable pairs = pairs_table();
    RawTable responsible("case:i4 victim:i4 interferer:i4 share:f4 baseline_dbm:f4 " + budget_layout(), 56);
    RawTable damage("row:i4 case:i4 at_tx:10f8 at_rx:10f8", 168);
    RawTable margins("interference_dbm:f8 margin_db:f8 margin_floor_db:f8 single_margin_db:f8", 32);
    RawTable first_failures("value:i4", 4);
    RawTable failed_trials("row:i4 task:i4 first_trial:i4 bits:u4", 16);
    for (const std::int32_t row : shape.rows) {
        sums.read_row(reader);
        pairs.read_list(reader);
        std::uint64_t causes = 0;
        for (reader(causes); causes > 0; --causes) {
            std::int32_t c = 0;
            reader(c);
            responsible.read_list(reader, to_bytes(c));
            damage.read_row(reader, to_bytes(row, c));
        }
        for (int variant = 0; variant < shape.variants; ++variant) {
            margins.read_row(reader);
        }
        for (int task = 0; row < shape.links && task < shape.relaxation_tasks; ++task) {
            first_failures.read_row(reader);
        }
        for (int task = 0; row < shape.links && task < shape.adoption_tasks; ++task) {
            read_failed_trials(reader, row, task, failed_trials);
        }
    }
    return record_of({{"sums", &sums},
                      {"pairs", &pairs},
                      {"responsible", &responsible},
                      {"damage", &damage},
                      {"margins", &margins},
                      {"first_failures", &first_failures},
                      {"failed_trials", &failed_trials}});
}

Record couplings(std::string_view bytes) {
    ByteReader reader(bytes);
    RawTable edges("row:i4 levels:3f4 crossed:f4 most:f4", 24);
    RawTable totals("edges:i4 left_out:f4 scanned:i4", 12);
    while (!reader.is_empty()) {
        const std::int32_t count = edges.read_list(reader);
        totals.read_row(reader, to_bytes(count));
    }
    return record_of({{"edges", &edges}, {"receivers", &totals}});
}

Record search_turn(std::string_view bytes) {
    ByteReader reader(bytes);
    RawTable turn("seconds:f8 is_interrupted:u1", 16);
    turn.read_row(reader);
    return record_of({{"turn", &turn}});
}

Record search_outcomes(std::string_view bytes) {
    ByteReader reader(bytes);
    RawTable regions("region:i4 spent:i8 stale:i8 seeds:i8 moves:i4 powers:i4", 36);
    RawTable moves("hop:i4 channel:i4 is_flipped:i4", 12);
    RawTable powers("row:i4 steps:i4", 8);
    while (!reader.is_empty()) {
        const Bytes head(reader.take(28));
        const std::int32_t move_count = moves.read_list(reader);
        regions.add_row(head + to_bytes(move_count, powers.read_list(reader)));
    }
    return record_of({{"regions", &regions}, {"moves", &moves}, {"powers", &powers}});
}

} // namespace rikaku::format_1
