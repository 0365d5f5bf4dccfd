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

class MapRun {
public:
    MapRun(const Study& study, const Network& network, const MapRequest& request, const Engine& engine,
           const EngineOptions& options)
        : map_(&request.spec), layers_(layers_of(*map_)), ground_(study),
          probes_(study.scenario().network, network, *map_), rules_(probes_.rules_from(options.rules)),
          runner_(engine.open(probes_.view(), {rules_, options.batch_bytes})),
          centre_(is_separation() ? network.receiver(map_->station).station.site : Site{}),
          summary_{request.name, map_kind_names[int(map_->kind)]} {}

    void compute_tile(Range columns, Range rows, MapSink& sink) {
        std::vector<TileCell> cells(std::size_t(columns.size()) * rows.size());
        tbb::parallel_for(0, static_cast<int>(cells.size()), [&](int i) {
            const int row = rows.first + i / columns.size();
            cells[i] = lay_out(map_->frame.place_of(columns.first + i % columns.size(), row));
        });
        std::vector<TileCell*> computed;
        std::vector<LatLon> places;
        for (TileCell& cell : cells) {
            summary_.cells_off_terrain += cell.use == CellUse::off_terrain ? 1 : 0;
            if (cell.use == CellUse::computed) {
                computed.push_back(&cell);
                places.push_back(cell.place);
            }
        }
        if (computed.empty()) {
            return;
        }
        for (const Emission& channel : map_->probe.channels) {
            const std::vector<Tally> tallies = probes_.run(runner_, places, channel);
            for (std::size_t i = 0; i < tallies.size(); ++i) {
                take(tallies[i], channel, *computed[i]);
            }
        }
        count(computed);
        MapTile tile{columns, rows, {}};
        for (const Layer& layer : layers_) {
            std::vector<float>& values = tile.layers.emplace_back(cells.size());
            std::ranges::transform(cells, values.begin(),
                                   [&](const TileCell& cell) { return cell.values.*layer.field; });
        }
        sink.add_tile(tile);
    }

    const MapGround& ground() const { return ground_; }

    MapSummary finish(double seconds) {
        if (is_separation()) {
            rose_.write_to(summary_);
        }
        summary_.seconds = seconds;
        return summary_;
    }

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
        const Margins margins = margins_of(tally, probes_.limit_dbm(), rules_.aim);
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
    MapGround ground_;
    ProbeNetwork probes_;
    SkipRules rules_;
    SubjectRunner runner_;
    Site centre_;
    BearingRose rose_;
    MapSummary summary_;
};

} // namespace

MapSummary run_map(const Study& study, const Network& network, const MapRequest& request, const Engine& engine,
                   const EngineOptions& options, MapSink& sink) {
    const Stopwatch watch;
    MapRun run(study, network, request, engine, options);
    sink.begin_map(describe_map(study.scenario(), request), run.ground().relief_under(request.spec.frame));
    for_each_tile(request.spec.frame, [&](Range columns, Range rows) {
        run.compute_tile(columns, rows, sink);
        options.advance(std::size_t(columns.size()) * rows.size());
    });
    MapSummary summary = run.finish(watch.seconds());
    sink.end_map(summary);
    return summary;
}

} // namespace rikaku
