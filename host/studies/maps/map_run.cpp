#include "rikaku/host/studies/maps/map_run.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/studies/maps/map_builder.hpp"
#include "rikaku/host/studies/maps/map_scope.hpp"
#include "rikaku/kernels/engine/case_tables.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"
#include "rikaku/scenarios/text/text.hpp"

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

/// A map's probes in every case, against the stations within some scope.
class Probing {
public:
    Probing(const Session& session, const MapTask& task, const Scope& scope)
        : request_(&session.scenario().maps[task.index]),
          rules_(rules_for(request_->spec, session.engine_options().rules)), criteria_(scope.physics.criterion_count()),
          tables_(task.envelopes == nullptr
                      ? nullptr
                      : std::make_unique<CaseTables>(session.scenario().network, session.network(), *task.envelopes,
                                                     scope, session.network().row_count() + task.index)),
          stations_(tables_ ? tables_->source() : session.network().source(session.scenario().network, scope)) {
        // A transmitter's levels are counted from each victim's own limit.
        const Receiver& rx = stations_.source().probes.front().second;
        for (int c = 0; c < std::ssize(task.sinks); ++c) {
            limits_.push_back(scope.anchors == Role::receiver && tables_ ? tables_->limits_of(rx.station.channel, c)
                                                                         : rx.limits);
        }
    }

    const SkipRules& rules() const { return rules_; }
    std::size_t cases() const { return limits_.size(); }

    Runner open(const Engine& engine, std::optional<std::size_t> batch_bytes = {}) const {
        return engine.open_pipeline(
            stations_.view(), tables_ ? AnyAccumulator(tables_->accumulator(rules_)) : PlainSum{rules_, criteria_},
            batch_bytes);
    }
    std::vector<InterferenceSum> sums(const Runner& runner, std::size_t channel, const ProbePlaces& places) const {
        return std::move(runner(stations_.probes(channel, places).view()).column<InterferenceSum>().items);
    }
    /// One place in one case, from those sums.
    Assessment assess(std::span<const InterferenceSum> sums, std::size_t place, std::size_t c) const {
        return {sums.subspan((place * cases() + c) * criteria_, criteria_), limits_[c], request_->name, rules_.aim};
    }

private:
    const MapRequest* request_;
    SkipRules rules_;
    int criteria_;
    std::unique_ptr<CaseTables> tables_;
    Arrangement stations_;
    std::vector<Limits> limits_; ///< By case.
};

/// A map's tiles as the blocks of a stage.
class MapTiles {
public:
    MapTiles(const Session& session, const MapTask& task, const MapLayout& layout, const Probing& probing)
        : request_(&session.scenario().maps[task.index]), layout_(&layout), probing_(&probing), rules_(probing.rules()),
          former_row_(task.former_row), eirps_dbm_(probing.cases(), request_->spec.probe_eirp_dbm) {
        for (int c = 0; task.envelopes != nullptr && c < std::ssize(eirps_dbm_); ++c) {
            eirps_dbm_[c] += task.envelopes->varied->at(session.network().row_count() + task.index, c).power_dbm -
                             request_->spec.probe.power_dbm;
        }
        for_each_tile(request_->spec.frame, [&](Range columns, Range rows) { tiles_.push_back({columns, rows}); });
    }

    int count() const { return static_cast<int>(tiles_.size()); }
    int cell_count(int tile) const { return tiles_[tile].columns.size() * tiles_[tile].rows.size(); }

    /// The probes of all these tiles go through the pipeline together.
    std::vector<Record> compute(const std::vector<int>& numbers, const Runner& runner) const {
        std::vector<OpenTile> tiles(numbers.size());
        std::vector<ProbeCell> places;
        for (std::size_t i = 0; i < tiles.size(); ++i) {
            OpenTile& tile = tiles[i];
            tile.cells = lay_out(numbers[i], tile.spots);
            tile.first_place = places.size();
            tile.values.assign(probing_->cases() * tile.spots.size(), {.flags = 0, .channels_free = 0});
            tile.counts.resize(probing_->cases());
            tile.eirps_dbm.resize(tile.values.size() * request_->spec.eirp_layer_count());
            places.resize(places.size() + tile.spots.size());
            std::ranges::transform(tile.spots, places.data() + tile.first_place, &MapSpot::cell);
        }
        const std::vector<Emission>& channels = request_->spec.probe.channels;
        for (std::size_t channel = 0; channel < channels.size() && !places.empty(); ++channel) {
            const std::vector<InterferenceSum> sums = probing_->sums(runner, channel, layout_->places_of(places));
            tbb::parallel_for(std::size_t{0}, tiles.size() * probing_->cases(), [&](std::size_t task) {
                add_channel(tiles[task / probing_->cases()], task % probing_->cases(), channel, sums);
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
            const Assessment found = probing_->assess(sums, tile.first_place + i, c);
            counts.in_scope += found.sum().in_scope();
            counts.evaluated += found.sum().evaluated;
            fold(found, map.probe.channels[channel], tile.spots[i], tile.values[c * tile.spots.size() + i]);
            if (map.max_eirp_dbm) {
                // The floor counts every skipped pair at its bound, so this EIRP is never too high.
                tile.eirps_dbm[(c * map.probe.channels.size() + channel) * tile.spots.size() + i] =
                    float(min(*map.max_eirp_dbm, eirps_dbm_[c] + found.floor_db()));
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
        std::vector<MapSpot> spots = spots_of(tile, all);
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
    void fold(const Assessment& found, const Emission& channel, const MapSpot& spot, MapCell& values) const {
        const MapSpec& map = request_->spec;
        const InterferenceSum& sum = found.sum();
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
        const double floor_db = found.floor_db();
        const auto margin_db = float(shown_margin_db(found.margin_db(), floor_db, rules_.margin_cap_db));
        values.channels_free += margin_db >= 0 ? 1 : 0;
        if (!(margin_db <= values.margin_db)) {
            values.margin_db = margin_db;
            values.channel_mhz = float(channel.frequency_mhz);
            values.station = floor_db <= rules_.margin_cap_db || (rules_.exhaustive && sum.evaluated > 0)
                                 ? float(former_row_(sum.strongest_row))
                                 : MapCell::none;
            values.criterion = std::isnan(values.station) ? MapCell::none : float(sum.criterion);
        }
    }

    const MapRequest* request_;
    const MapLayout* layout_;
    const Probing* probing_;
    SkipRules rules_;
    FormerRows former_row_;
    std::vector<double> eirps_dbm_; ///< The probe's, by case.
    std::vector<Tile> tiles_;
};

/// Tries a sample of the cells in a wider scope, and warns if one that passes would then fail.
void warn_of_scope(const Session& session, const MapTask& task, const MapLayout& layout, const Probing& probing,
                   const Scope& scope) {
    const Scenario& scenario = session.scenario();
    const MapRequest& request = scenario.maps[task.index];
    const std::optional<Scope> wide = widened(scope, scenario.network, bounds_of(request.spec.frame));
    const std::vector<ProbeCell> cells = layout.sample(16);
    if (!wide || cells.empty()) {
        return;
    }
    const Probing wider(session, task, *wide);
    const Backend host = open_backend("cpu");
    const Runner near_runner = probing.open(*host.engine);
    const Runner far_runner = wider.open(*host.engine);
    const ProbePlaces places = layout.places_of(cells);
    std::map<bool, std::pair<std::set<std::size_t>, std::set<int>>> cells_and_rows; // By whether they are too far.
    for (std::size_t channel = 0; channel < request.spec.probe.channels.size(); ++channel) {
        const std::vector<InterferenceSum> near = probing.sums(near_runner, channel, places);
        const std::vector<InterferenceSum> far = wider.sums(far_runner, channel, places);
        for (std::size_t at = 0; at < cells.size() * probing.cases(); ++at) {
            const std::size_t cell = at / probing.cases();
            if (const Assessment found = wider.assess(far, cell, at % probing.cases());
                found.fails() && !probing.assess(near, cell, at % probing.cases()).fails()) {
                const int row = found.sum().strongest_row;
                const Station& other = scope.anchors == Role::receiver ? session.network().transmitter(row).station
                                                                       : session.network().receiver(row).station;
                const bool is_too_far =
                    wide->pairs.max_offset_mhz == scope.pairs.max_offset_mhz ||
                    geodesic_between(other.site, places.site_of(int(cell))).distance_km > scope.pairs.max_distance_km;
                cells_and_rows[is_too_far].first.insert(cell);
                cells_and_rows[is_too_far].second.insert(row);
            }
        }
    }
    for (const auto& [is_too_far, cut] : cells_and_rows) {
        const std::vector<std::string> ids = scenario.ids_of({cut.second.begin(), cut.second.end()});
        session.observer().report(finding("left_out_by_scope.map", setting_against(scope.pairs, is_too_far),
                                          cut.first.size(), cells.size(), in_quotes(ids.front()))
                                      .about(ids)
                                      .within("part.in_map", request.name));
    }
}

} // namespace

std::vector<MapSummary> run_map(Session& session, const MapTask& task) {
    // A batch of this many sums fills any GPU, and takes about 200 MB on the host.
    constexpr int most_sums = 1 << 19;
    constexpr std::size_t device_bytes_per_cell = 2000;
    constexpr int tile_cells = map_tile_size * map_tile_size;
    const Stopwatch watch;
    const MapRequest& request = session.scenario().maps[task.index];
    session.observer().begin("Map " + request.name, request.spec.frame.cell_count());
    const MapLayout layout(session.loaded(), session.network(), request.spec);
    const Relief relief = session.leads() ? layout.ground().relief_under(request.spec.frame) : Relief{};
    std::vector<MapBuilder> builders;
    builders.reserve(task.sinks.size());
    MapInfo info = describe_map(session.scenario(), request);
    info.station = task.former_row(info.station);
    for (MapSink* const sink : task.sinks) {
        builders.emplace_back(request, *sink);
        sink->begin_map(info, relief);
    }
    const Scope scope = scope_of(session.scenario().network, session.network(), request.spec);
    const Probing probing(session, task, scope);
    const MapTiles tiles(session, task, layout, probing);
    const auto open_tiles = [&](const Engine& engine) -> Stage::Compute {
        return [&, runner = probing.open(engine, session.engine_options().batch_bytes)](
                   const std::vector<int>& numbers) { return tiles.compute(numbers, runner); };
    };
    session.work().run({.kind = {"map tile", 1},
                        .spread = Stage::Spread::in_order,
                        .blocks = tiles.count(),
                        .open = open_tiles,
                        .take = [&](int tile, const Record& record) { tiles.take(tile, record, builders); },
                        .from_format_1 = [](int /*tile*/, std::string_view bytes) { return format_1::map_tile(bytes); },
                        .steps = [&](int tile) { return tiles.cell_count(tile); },
                        .device_bytes_per_block = tile_cells * device_bytes_per_cell,
                        .most_together = most_sums / tile_cells / static_cast<int>(probing.cases())});
    if (session.leads() && request.spec.kind != MapKind::separation) {
        warn_of_scope(session, task, layout, probing, scope);
    }
    std::vector<MapSummary> summaries(builders.size());
    std::ranges::transform(builders, summaries.begin(),
                           [&](MapBuilder& builder) { return builder.finish(watch.seconds()); });
    return summaries;
}

void run_maps(Session& session) {
    for (int index = 0; index < std::ssize(session.scenario().maps); ++index) {
        session.result().maps.push_back(run_map(session, {index, {&session.maps()}}).front());
    }
    session.finish_stage("maps");
}

} // namespace rikaku
