#include "rikaku/host/studies/replan/search_records.hpp"

namespace rikaku {
namespace {

/// One outcome. Its moves and powers follow those of the outcome before.
struct RegionRow {
    int region = 0;
    planning::Effort effort;
    int moves = 0;
    int powers = 0;
    int patch = -1;
    int changes = 0;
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
    field.optional("patch", row.patch);
    field.optional("changes", row.changes);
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

namespace planning {

void describe(Fields& field, const KeptChange& change) {
    field("iteration", change.iteration);
    field("hop", change.hop);
    field("channel", change.option.channel);
    field("is_flipped", change.option.flipped);
    field("row", change.row);
    field("steps", change.lowered);
}

} // namespace planning

Record record_of(const std::vector<planning::Outcome>& outcomes) {
    std::vector<RegionRow> regions;
    std::vector<MoveRow> moves;
    std::vector<PowerRow> powers;
    std::vector<planning::KeptChange> changes;
    for (const planning::Outcome& outcome : outcomes) {
        regions.push_back({outcome.region, outcome.effort, int(outcome.moves.size()), int(outcome.powers.size()),
                           outcome.patch, int(outcome.changes.size())});
        std::ranges::copy(outcome.changes, std::back_inserter(changes));
        std::ranges::for_each(outcome.moves, [&](const auto& move) { moves.push_back({move}); });
        std::ranges::for_each(outcome.powers, [&](const auto& power) { powers.push_back({power}); });
    }
    Record record;
    record.put("regions", regions).put("moves", moves).put("powers", powers).put("changes", changes);
    return record;
}

std::vector<planning::Outcome> outcomes_in(const Record& record) {
    const std::vector<MoveRow> moves = record.get<MoveRow>("moves");
    const std::vector<PowerRow> powers = record.get<PowerRow>("powers");
    std::size_t next_move = 0;
    std::size_t next_power = 0;
    const std::vector<RegionRow> regions = record.get<RegionRow>("regions");
    const bool has_changes = std::ranges::any_of(regions, [](const RegionRow& row) { return row.changes > 0; });
    const auto changes =
        has_changes ? record.get<planning::KeptChange>("changes") : std::vector<planning::KeptChange>();
    std::size_t next_change = 0;
    std::vector<planning::Outcome> outcomes;
    for (const RegionRow& row : regions) {
        planning::Outcome& outcome = outcomes.emplace_back(planning::Outcome{row.region, row.effort});
        std::generate_n(std::back_inserter(outcome.moves), row.moves, [&] { return moves.at(next_move++).values; });
        std::generate_n(std::back_inserter(outcome.powers), row.powers, [&] { return powers.at(next_power++).values; });
        std::generate_n(std::back_inserter(outcome.changes), row.changes, [&] { return changes.at(next_change++); });
        outcome.patch = row.patch;
    }
    return outcomes;
}

} // namespace rikaku
