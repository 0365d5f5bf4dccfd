#include "rikaku/host/studies/maps/map_run.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/maps/map_builder.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {

void describe(Fields& field, const MapCell& cell) {
    field("margin_db", cell.margin_db);
    field("flags", cell.flags);
    field("station", cell.station);
    field("line_of_sight", cell.line_of_sight);
    field("coordination", cell.coordination);
    field("channels_free", cell.channels_free);
    field("channel_mhz", cell.channel_mhz);
    field.optional("criterion", cell.criterion);
}

void describe(Fields& field, const PairCounts& counts) {
    field("pairs_in_scope", counts.in_scope);
    field("pairs_evaluated", counts.evaluated);
}

namespace {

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

    /// The probes of all these tiles go through the pipeline together.
    std::vector<Record> compute(const std::vector<int>& numbers, const ProbeSums& sums_at) const {
        std::vector<OpenTile> tiles(numbers.size());
        std::vector<LatLon> places;
        for (std::size_t i = 0; i < tiles.size(); ++i) {
            OpenTile& tile = tiles[i];
            tile.cells = lay_out(numbers[i], tile.spots);
            tile.first_place = places.size();
            tile.values.assign(cases_->size() * tile.spots.size(), {.flags = 0, .channels_free = 0});
            tile.counts.resize(cases_->size());
            tile.eirps_dbm.resize(tile.values.size() * request_->spec.eirp_layer_count());
            places.resize(places.size() + tile.spots.size());
            std::ranges::transform(tile.spots, places.data() + tile.first_place, &MapSpot::place);
        }
        const std::vector<Emission>& channels = request_->spec.probe.channels;
        for (std::size_t channel = 0; channel < channels.size() && !places.empty(); ++channel) {
            const std::vector<InterferenceSum> sums = sums_at(places, channels[channel]);
            tbb::parallel_for(std::size_t{0}, tiles.size() * cases_->size(), [&](std::size_t task) {
                add_channel(tiles[task / cases_->size()], task % cases_->size(), channel, sums);
            });
        }
        std::vector<Record> records(tiles.size());
        for (std::size_t i = 0; i < tiles.size(); ++i) {
            const OpenTile& tile = tiles[i];
            records[i].put("numbers", tile.cells.numbers).put("off_terrain", std::array{tile.cells.off_terrain});
            records[i].put("cells", tile.values).put("totals", tile.counts);
            if (request_->spec.max_eirp_dbm) {
                records[i].put("eirps_dbm", tile.eirps_dbm);
            }
        }
        return records;
    }

    void take(int tile, const Record& record, std::vector<MapBuilder>& builders) const {
        const TileCells cells{record.get<int>("numbers"), record.get<std::int64_t>("off_terrain", 1).front()};
        const std::vector<MapSpot> spots = spots_of(tile, cells.numbers);
        const std::vector<MapCell> values = record.get<MapCell>("cells", builders.size() * spots.size());
        const std::vector<PairCounts> counts = record.get<PairCounts>("totals", builders.size());
        const std::size_t eirps_each = spots.size() * request_->spec.eirp_layer_count();
        const std::vector<float> eirps_dbm =
            eirps_each > 0 ? record.get<float>("eirps_dbm", builders.size() * eirps_each) : std::vector<float>();
        for (std::size_t c = 0; c < builders.size(); ++c) {
            builders[c].add_tile(tiles_[tile].columns, tiles_[tile].rows, cells, spots,
                                 {std::span(values).subspan(c * spots.size(), spots.size()), counts[c],
                                  std::span(eirps_dbm).subspan(c * eirps_each, eirps_each)});
        }
    }

private:
    struct Tile {
        Range columns;
        Range rows;
    };

    /// A tile while it is computed.
    struct OpenTile {
        TileCells cells;
        std::vector<MapSpot> spots;
        std::size_t first_place = 0;    ///< Among the places of its batch.
        std::vector<MapCell> values;    ///< By case, and then by spot.
        std::vector<PairCounts> counts; ///< By case.
        std::vector<float> eirps_dbm;   ///< By case, then by channel, and then by spot.
    };

    void add_channel(OpenTile& tile, std::size_t c, std::size_t channel,
                     const std::vector<InterferenceSum>& sums) const {
        const MapSpec& map = request_->spec;
        PairCounts counts = tile.counts[c];
        for (std::size_t i = 0; i < tile.spots.size(); ++i) {
            const InterferenceSum& sum = sums[(tile.first_place + i) * cases_->size() + c];
            counts.in_scope += sum.in_scope();
            counts.evaluated += sum.evaluated;
            fold(sum, (*cases_)[c].limit_dbm, map.probe.channels[channel], tile.spots[i],
                 tile.values[c * tile.spots.size() + i]);
            if (map.max_eirp_dbm) {
                // The floor counts every skipped pair at its bound, so this EIRP is never too high.
                const double margin_db = margins_of(sum, (*cases_)[c].limit_dbm, rules_.aim).floor_db;
                tile.eirps_dbm[(c * map.probe.channels.size() + channel) * tile.spots.size() + i] =
                    float(min(*map.max_eirp_dbm, map.probe_eirp_dbm + (*cases_)[c].eirp_change_db + margin_db));
            }
        }
        tile.counts[c] = counts;
    }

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
        computed.reserve(std::ranges::count(uses, CellUse::computed));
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
            values.criterion = std::isnan(values.station) ? MapCell::none : float(sum.criterion);
        }
    }

    const MapRequest* request_;
    const MapLayout* layout_;
    SkipRules rules_;
    const std::vector<MapCase>* cases_;
    std::vector<Tile> tiles_;
};

} // namespace

std::vector<MapSummary> run_map_cases(Session& session, const MapRequest& request, const SkipRules& rules,
                                      const std::vector<MapCase>& cases,
                                      const std::function<ProbeSums(const Engine&)>& open) {
    // A batch of this many sums fills any GPU, and takes about 200 MB on the host.
    constexpr int most_sums = 1 << 19;
    constexpr std::size_t device_bytes_per_cell = 2000;
    constexpr int tile_cells = map_tile_size * map_tile_size;
    const Stopwatch watch;
    session.observer().begin("Map " + request.name, request.spec.frame.cell_count());
    const MapLayout layout(session.loaded(), session.network(), request.spec);
    const Relief relief = session.leads() ? layout.ground().relief_under(request.spec.frame) : Relief{};
    std::vector<MapBuilder> builders;
    builders.reserve(cases.size());
    for (const MapCase& which : cases) {
        builders.emplace_back(request, *which.sink);
        which.sink->begin_map(describe_map(session.scenario(), request), relief);
    }
    const MapTiles tiles(request, layout, rules, cases);
    const auto open_tiles = [&](const Engine& engine) -> Stage::Compute {
        return [&, sums_at = open(engine)](const std::vector<int>& numbers) { return tiles.compute(numbers, sums_at); };
    };
    session.work().run({.kind = {"map tile", 1},
                        .spread = Stage::Spread::in_order,
                        .blocks = tiles.count(),
                        .open = open_tiles,
                        .take = [&](int tile, const Record& record) { tiles.take(tile, record, builders); },
                        .from_format_1 = [](int /*tile*/, std::string_view bytes) { return format_1::map_tile(bytes); },
                        .steps = [&](int tile) { return tiles.cell_count(tile); },
                        .device_bytes_per_block = tile_cells * device_bytes_per_cell,
                        .most_together = most_sums / tile_cells / static_cast<int>(cases.size())});
    std::vector<MapSummary> summaries(builders.size());
    std::ranges::transform(builders, summaries.begin(),
                           [&](MapBuilder& builder) { return builder.finish(watch.seconds()); });
    return summaries;
}

MapSummary run_map(Session& session, const MapRequest& request, MapSink& sink) {
    const ProbeNetwork probes(session.scenario().network, session.network(), request.spec);
    const EngineOptions options{rules_for(request.spec, session.engine_options().rules),
                                session.engine_options().batch_bytes};
    const auto open = [&](const Engine& engine) -> ProbeSums {
        return std::bind_front(&ProbeNetwork::run, &probes, engine.open(probes.view(), options));
    };
    return run_map_cases(session, request, options.rules, {{probes.limit_dbm(), &sink}}, open).front();
}

void run_maps(Session& session) {
    for (const MapRequest& request : session.scenario().maps) {
        session.result().maps.push_back(run_map(session, request, session.maps()));
    }
    session.finish_stage("maps");
}

} // namespace rikaku
