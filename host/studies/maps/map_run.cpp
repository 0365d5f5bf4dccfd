#include "rikaku/host/studies/maps/map_run.hpp"

#include "rikaku/host/runtime/margins.hpp"
#include "rikaku/host/studies/maps/map_builder.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {
namespace {

static_assert(sizeof(MapCell) == 28, "checkpoints hold it; see checkpoint_format_version");

/// A map's tiles as the blocks of a stage.
class MapTiles {
public:
    MapTiles(const MapRequest& request, const MapLayout& layout, const SkipRules& rules,
             const std::vector<MapCase>& cases)
        : request_(&request), layout_(&layout), rules_(rules), cases_(&cases) {
        for_each_tile(request.spec.frame, [&](Range columns, Range rows) { tiles_.push_back({columns, rows}); });
    }

    int count() const { return static_cast<int>(tiles_.size()); }
    int cell_count(int tile) const { return tiles_[tile].columns.size() * tiles_[tile].rows.size(); }

    Bytes compute(int tile, const ProbeSums& sums_at) const {
        std::vector<MapSpot> spots;
        const TileCells cells = lay_out(tile, spots);
        std::vector<LatLon> places(spots.size());
        std::ranges::transform(spots, places.begin(), &MapSpot::place);
        std::vector<TileValues> values(cases_->size(),
                                       {std::vector(spots.size(), MapCell{.flags = 0, .channels_free = 0})});
        for (const Emission& channel : places.empty() ? std::vector<Emission>() : request_->spec.probe.channels) {
            const std::vector<std::vector<InterferenceSum>> sums = sums_at(places, channel);
            tbb::parallel_for(std::size_t{0}, values.size(), [&](std::size_t c) {
                for (std::size_t i = 0; i < spots.size(); ++i) {
                    values[c].pairs_in_scope += sums[c][i].in_scope();
                    values[c].pairs_evaluated += sums[c][i].evaluated;
                    fold(sums[c][i], (*cases_)[c].limit_dbm, channel, spots[i], values[c].cells[i]);
                }
            });
        }
        ByteWriter result;
        result(cells.numbers, cells.off_terrain);
        for (const TileValues& of_case : values) {
            result(of_case.cells, of_case.pairs_in_scope, of_case.pairs_evaluated);
        }
        return result.take();
    }

    void take(int tile, ByteReader& result, std::vector<MapBuilder>& builders) const {
        TileCells cells;
        result(cells.numbers, cells.off_terrain);
        const std::vector<MapSpot> spots = spots_of(tile, cells.numbers);
        for (MapBuilder& builder : builders) {
            TileValues values;
            result(values.cells, values.pairs_in_scope, values.pairs_evaluated);
            builder.add_tile(tiles_[tile].columns, tiles_[tile].rows, cells, spots, values);
        }
    }

private:
    struct Tile {
        Range columns;
        Range rows;
    };

    std::vector<MapSpot> spots_of(int tile, const std::vector<int>& numbers) const {
        const Tile& at = tiles_[tile];
        std::vector<MapSpot> spots(numbers.size());
        tbb::parallel_for(std::size_t{0}, spots.size(), [&](std::size_t i) {
            spots[i] = layout_->spot_at(at.columns.first + numbers[i] % at.columns.size(),
                                        at.rows.first + numbers[i] / at.columns.size());
        });
        return spots;
    }

    TileCells lay_out(int tile, std::vector<MapSpot>& computed) const {
        std::vector<int> all(cell_count(tile));
        std::iota(all.begin(), all.end(), 0);
        const std::vector<MapSpot> spots = spots_of(tile, all);
        std::vector<CellUse> uses(all.size());
        tbb::parallel_for(std::size_t{0}, uses.size(), [&](std::size_t i) { uses[i] = layout_->use_of(spots[i]); });
        TileCells cells{{}, std::ranges::count(uses, CellUse::off_terrain)};
        for (const int number : all) {
            if (uses[number] == CellUse::computed) {
                cells.numbers.push_back(number);
                computed.push_back(spots[number]);
            }
        }
        return cells;
    }

    /// A cell keeps the channel with the best margin, or the first of several such.
    void fold(const InterferenceSum& sum, double limit_dbm, const Emission& channel, const MapSpot& spot,
              MapCell& values) const {
        const MapSpec& map = request_->spec;
        check_finite(sum, request_->name);
        values.flags = float(to_int(values.flags) | sum.flags);
        if (map.kind == MapKind::separation) {
            // At the station's own site there is no far-field margin.
            const bool in_sight = sum.evaluated == 0 || sum.strongest_in_sight;
            values.line_of_sight = in_sight ? 1 : 0;
            values.coordination = in_sight || spot.from_station.distance_km <= map.coordination_km ? 1 : 0;
            if (sum.evaluated == 0) {
                return;
            }
        }
        const Margins margins = margins_of(sum, limit_dbm, rules_.aim);
        const auto margin_db = float(margins.shown_db(rules_.margin_cap_db));
        values.channels_free += margin_db >= 0 ? 1 : 0;
        if (!(margin_db <= values.margin_db)) {
            values.margin_db = margin_db;
            values.channel_mhz = float(channel.frequency_mhz);
            values.station = margins.floor_db <= rules_.margin_cap_db || (rules_.exhaustive && sum.evaluated > 0)
                                 ? float(sum.strongest_row)
                                 : MapCell::none;
        }
    }

    const MapRequest* request_;
    const MapLayout* layout_;
    SkipRules rules_;
    const std::vector<MapCase>* cases_;
    std::vector<Tile> tiles_;
};

} // namespace

std::vector<MapSummary> run_map_cases(const LoadedScenario& study, const Network& network, const MapRequest& request,
                                      Work& work, const SkipRules& rules, const std::vector<MapCase>& cases,
                                      const std::function<ProbeSums(const Engine&)>& open) {
    const Stopwatch watch;
    const MapLayout layout(study, network, request.spec);
    const Relief relief = work.leads() ? layout.ground().relief_under(request.spec.frame) : Relief{};
    std::vector<MapBuilder> builders;
    builders.reserve(cases.size());
    for (const MapCase& which : cases) {
        builders.emplace_back(request, *which.sink);
        which.sink->begin_map(describe_map(study.scenario(), request), relief);
    }
    const MapTiles tiles(request, layout, rules, cases);
    const auto open_worker = [&](const Engine& engine) -> Stage::Compute {
        return [&, sums_at = open(engine)](int tile) { return tiles.compute(tile, sums_at); };
    };
    work.run({Stage::Kind::tiles, tiles.count(), open_worker,
              [&](int tile, ByteReader result) { tiles.take(tile, result, builders); },
              [&](int tile) { return tiles.cell_count(tile); }});
    std::vector<MapSummary> summaries(builders.size());
    std::ranges::transform(builders, summaries.begin(),
                           [&](MapBuilder& builder) { return builder.finish(watch.seconds()); });
    return summaries;
}

MapSummary run_map(const LoadedScenario& study, const Network& network, const MapRequest& request, Work& work,
                   const EngineOptions& options, MapSink& sink) {
    const ProbeNetwork probes(study.scenario().network, network, request.spec);
    const SkipRules rules = rules_for(request.spec, options.rules);
    const auto open = [&](const Engine& engine) -> ProbeSums {
        return [&, runner = engine.open(probes.view(), {rules, options.batch_bytes})](const std::vector<LatLon>& places,
                                                                                      const Emission& channel) {
            std::vector<std::vector<InterferenceSum>> one_case;
            one_case.push_back(probes.run(runner, places, channel));
            return one_case;
        };
    };
    return run_map_cases(study, network, request, work, rules, {{probes.limit_dbm(), &sink}}, open).front();
}

} // namespace rikaku
