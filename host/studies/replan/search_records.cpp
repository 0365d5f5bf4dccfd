#include "rikaku/host/studies/replan/search_records.hpp"

namespace rikaku {
namespace {

/// One outcome. Its moves and powers follow those of the outcome before.
struct RegionRow {
    int region = 0;
    planning::Effort effort;
    int moves = 0;
    int powers = 0;
};

struct MoveRow {
    std::array<int, 3> values{};
};

struct PowerRow {
    std::array<int, 2> values{};
};

void describe(Fields& field, const RegionRow& row) {
    field("region", row.region);
    field("spent", row.effort.spent);
    field("stale", row.effort.stale);
    field("seeds", row.effort.seeds);
    field("moves", row.moves);
    field("powers", row.powers);
}

void describe(Fields& field, const MoveRow& row) {
    field("hop", row.values[0]);
    field("channel", row.values[1]);
    field("is_flipped", row.values[2]);
}

void describe(Fields& field, const PowerRow& row) {
    field("row", row.values[0]);
    field("steps", row.values[1]);
}

} // namespace

Record record_of(const std::vector<planning::Outcome>& outcomes) {
    std::vector<RegionRow> regions;
    std::vector<MoveRow> moves;
    std::vector<PowerRow> powers;
    for (const planning::Outcome& outcome : outcomes) {
        regions.push_back({outcome.region, outcome.effort, int(outcome.moves.size()), int(outcome.powers.size())});
        std::ranges::for_each(outcome.moves, [&](const auto& move) { moves.push_back({move}); });
        std::ranges::for_each(outcome.powers, [&](const auto& power) { powers.push_back({power}); });
    }
    Record record;
    record.put("regions", regions).put("moves", moves).put("powers", powers);
    return record;
}

std::vector<planning::Outcome> outcomes_in(const Record& record) {
    const std::vector<MoveRow> moves = record.get<MoveRow>("moves");
    const std::vector<PowerRow> powers = record.get<PowerRow>("powers");
    std::size_t next_move = 0;
    std::size_t next_power = 0;
    std::vector<planning::Outcome> outcomes;
    for (const RegionRow& row : record.get<RegionRow>("regions")) {
        planning::Outcome& outcome = outcomes.emplace_back(planning::Outcome{row.region, row.effort});
        std::generate_n(std::back_inserter(outcome.moves), row.moves, [&] { return moves.at(next_move++).values; });
        std::generate_n(std::back_inserter(outcome.powers), row.powers, [&] { return powers.at(next_power++).values; });
    }
    return outcomes;
}

} // namespace rikaku
