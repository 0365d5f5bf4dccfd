#include "rikaku/host/maps/map_run.hpp"

#include "rikaku/host/maps/bearings.hpp"
#include "rikaku/host/maps/ground.hpp"
#include "rikaku/host/maps/layers.hpp"
#include "rikaku/host/margins.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/kernels/maps/probe_network.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

enum class CellUse : std::uint8_t { left_out, off_terrain, computed };

struct TileCell {
    LatLon place;
    Geodesic from_station;
    CellUse use = CellUse::left_out;
    MapCell values;
};

/// Which cells of a map are computed.
class MapLayout {
public:
    MapLayout(const Study& study, const Network& network, const MapSpec& map)
        : map_(&map), ground_(study), centre_(is_separation() ? network.receiver(map.station).station.site : Site{}) {}

    std::vector<TileCell> tile(Range columns, Range rows) const {
        std::vector<TileCell> cells(std::size_t(columns.size()) * rows.size());
        tbb::parallel_for(0, static_cast<int>(cells.size()), [&](int i) {
            const int row = rows.first + i / columns.size();
            cells[i] = lay_out(map_->frame.place_of(columns.first + i % columns.size(), row));
        });
        return cells;
    }

    const MapGround& ground() const { return ground_; }

private:
    bool is_separation() const { return map_->kind == MapKind::separation; }

    TileCell lay_out(LatLon place) const {
        TileCell cell{place};
        if (is_separation()) {
            cell.from_station = geodesic_between(centre_, make_site(place));
            if (cell.from_station.distance_km > map_->radius_km) {
                return cell;
            }
        }
        const MapGround::Spot spot = ground_.at(place);
        if (!spot.is_covered) {
            cell.use = CellUse::off_terrain;
        } else if (!spot.is_sea || !map_->land_only) {
            cell.use = CellUse::computed;
            cell.values.flags = cell.values.channels_free = 0;
        }
        return cell;
    }

    const MapSpec* map_;
    MapGround ground_;
    Site centre_;
};

/// Turns one case's tallies into its layers and its summary.
class MapBuilder {
public:
    MapBuilder(const MapRequest& request, const SkipRules& rules, const MapCase& which)
        : map_(&request.spec), layers_(layers_of(*map_)), rules_(rules), case_(which),
          summary_{request.name, map_kind_names[int(map_->kind)]} {}

    void begin_tile(const std::vector<TileCell>& cells) {
        cells_ = cells;
        computed_.clear();
        for (TileCell& cell : cells_) {
            summary_.cells_off_terrain += cell.use == CellUse::off_terrain ? 1 : 0;
            if (cell.use == CellUse::computed) {
                computed_.push_back(&cell);
            }
        }
    }

    void add_channel(const std::vector<Tally>& tallies, const Emission& channel) {
        for (std::size_t i = 0; i < tallies.size(); ++i) {
            take(tallies[i], channel, *computed_[i]);
        }
    }

    void end_tile(Range columns, Range rows) {
        if (computed_.empty()) {
            return;
        }
        count(computed_);
        MapTile tile{columns, rows, {}};
        for (const Layer& layer : layers_) {
            std::vector<float>& values = tile.layers.emplace_back(cells_.size());
            std::ranges::transform(cells_, values.begin(),
                                   [&](const TileCell& cell) { return cell.values.*layer.field; });
        }
        case_.sink->add_tile(tile);
    }

    MapSummary finish(double seconds) {
        if (is_separation()) {
            rose_.write_to(summary_);
        }
        summary_.seconds = seconds;
        case_.sink->end_map(summary_);
        return summary_;
    }

private:
    bool is_separation() const { return map_->kind == MapKind::separation; }

    /// A cell keeps the channel with the best margin, or the first of several such.
    void take(const Tally& tally, const Emission& channel, TileCell& cell) {
        check_finite(tally, summary_.name);
        summary_.pairs_in_scope += tally.in_scope();
        summary_.pairs_evaluated += tally.evaluated;
        MapCell& values = cell.values;
        values.flags = float(to_int(values.flags) | tally.flags);
        if (is_separation()) {
            // At the station's own site there is no far-field margin.
            const bool in_sight = tally.evaluated == 0 || tally.strongest_in_sight;
            values.line_of_sight = in_sight ? 1 : 0;
            values.coordination = in_sight || cell.from_station.distance_km <= map_->coordination_km ? 1 : 0;
            if (tally.evaluated == 0) {
                return;
            }
        }
        const Margins margins = margins_of(tally, case_.limit_dbm, rules_.aim);
        const auto margin_db = float(margins.shown_db(rules_.margin_cap_db));
        values.channels_free += margin_db >= 0 ? 1 : 0;
        if (!(margin_db <= values.margin_db)) {
            values.margin_db = margin_db;
            values.channel_mhz = float(channel.frequency_mhz);
            values.station = margins.floor_db <= rules_.margin_cap_db || (rules_.exhaustive && tally.evaluated > 0)
                                 ? float(tally.strongest_row)
                                 : MapCell::none;
        }
    }

    void count(const std::vector<TileCell*>& cells) {
        double lat_deg = infinity;
        GridFrame::CellSize size{};
        for (const TileCell* cell : cells) {
            if (cell->place.lat_deg != lat_deg) {
                lat_deg = cell->place.lat_deg;
                size = map_->frame.cell_size_at(lat_deg);
            }
            const double area_km2 = size.width_km * size.height_km;
            const bool fails = cell->values.margin_db < 0;
            ++summary_.cells;
            summary_.cells_over_gaps += (to_int(cell->values.flags) & flag::terrain_gap) != 0 ? 1 : 0;
            summary_.area_km2 += area_km2;
            summary_.failing_area_km2 += fails ? area_km2 : 0;
            if (is_separation()) {
                summary_.coordination_area_km2 += cell->values.coordination * area_km2;
                rose_.add(cell->from_station, size, fails);
            }
        }
    }

    const MapSpec* map_;
    std::vector<Layer> layers_;
    SkipRules rules_;
    MapCase case_;
    BearingRose rose_;
    MapSummary summary_;
    std::vector<TileCell> cells_;
    std::vector<TileCell*> computed_;
};

} // namespace

std::vector<MapSummary> run_map_cases(const Study& study, const Network& network, const MapRequest& request,
                                      const EngineOptions& options, const std::vector<MapCase>& cases,
                                      const ProbeTallies& tallies_at) {
    const Stopwatch watch;
    const MapLayout layout(study, network, request.spec);
    const Relief relief = layout.ground().relief_under(request.spec.frame);
    std::vector<MapBuilder> builders;
    builders.reserve(cases.size());
    for (const MapCase& which : cases) {
        builders.emplace_back(request, options.rules, which);
        which.sink->begin_map(describe_map(study.scenario(), request), relief);
    }
    for_each_tile(request.spec.frame, [&](Range columns, Range rows) {
        const std::vector<TileCell> cells = layout.tile(columns, rows);
        std::vector<LatLon> places;
        for (const TileCell& cell : cells) {
            if (cell.use == CellUse::computed) {
                places.push_back(cell.place);
            }
        }
        std::ranges::for_each(builders, [&](MapBuilder& builder) { builder.begin_tile(cells); });
        for (const Emission& channel : places.empty() ? std::vector<Emission>() : request.spec.probe.channels) {
            const std::vector<std::vector<Tally>> tallies = tallies_at(places, channel);
            tbb::parallel_for(std::size_t{0}, builders.size(),
                              [&](std::size_t c) { builders[c].add_channel(tallies[c], channel); });
        }
        std::ranges::for_each(builders, [&](MapBuilder& builder) { builder.end_tile(columns, rows); });
        options.advance(cells.size());
    });
    std::vector<MapSummary> summaries(builders.size());
    std::ranges::transform(builders, summaries.begin(),
                           [&](MapBuilder& builder) { return builder.finish(watch.seconds()); });
    return summaries;
}

MapSummary run_map(const Study& study, const Network& network, const MapRequest& request, const Engine& engine,
                   const EngineOptions& options, MapSink& sink) {
    const ProbeNetwork probes(study.scenario().network, network, request.spec);
    const SkipRules rules = rules_for(request.spec, options.rules);
    const SubjectRunner runner = engine.open(probes.view(), {rules, options.batch_bytes});
    const auto tallies_at = [&](const std::vector<LatLon>& places, const Emission& channel) {
        std::vector<std::vector<Tally>> one_case;
        one_case.push_back(probes.run(runner, places, channel));
        return one_case;
    };
    return run_map_cases(study, network, request, {rules, {}, options.advance}, {{probes.limit_dbm(), &sink}},
                         tallies_at)
        .front();
}

} // namespace rikaku
