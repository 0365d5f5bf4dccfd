#include "rikaku/host/studies/sharing/source_maps.hpp"

#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/sharing/sources.hpp"
#include "rikaku/kernels/grid/map_frames.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <numeric>

namespace rikaku {
namespace {

struct SourceMap : SourceMapRequest {
    GridFrame frame;
};

/// Unless the scenario gives a cell size, a map is some 200 cells across. It then covers no more than twenty times the
/// exclusion radius, so that its cells can trace a small zone.
GridFrame frame_for(const SharingModel& model, const SharingVictim& victim) {
    constexpr std::array<double, 12> round_sizes{0.1, 0.3, 1, 2, 3, 5, 10, 15, 30, 60, 120, 300};
    const std::optional<double> given_arcsec = model.scenario().sharing.cell_arcsec;
    const double reach_km = model.view().physics.max_distance_km;
    const double radius_km =
        given_arcsec || !victim.all().fails() ? reach_km : min(reach_km, 20.0 * victim.exclusion_km);
    const LatLon centre = model.scenario().network.receiver_of(victim.row).place;
    const Bounds used = model.plan().box_with_devices(centre).within(bounds_around(centre, radius_km));
    const double wanted_arcsec =
        3600 * max(used.north - used.south, (used.east - used.west) * std::cos(centre.lat_deg * radians_per_degree)) /
        250;
    const double per_deg =
        3600 / given_arcsec.value_or(*std::lower_bound(round_sizes.begin(), round_sizes.end() - 1, wanted_arcsec));
    return frame_over(whole_cells_over(used, per_deg, 1), per_deg);
}

double cell_area_km2(const GridFrame& frame, int cell) {
    const int row = cell / frame.columns;
    const auto [width_km, height_km] = frame.cell_size_at(frame.place_of(0, row).lat_deg);
    return width_km * height_km;
}

std::vector<double> per_km2(std::vector<double> sums, const GridFrame& frame) {
    sums.resize(frame.cell_count());
    for (int cell = 0; cell < std::ssize(sums); ++cell) {
        sums[cell] /= sums[cell] > 0 ? cell_area_km2(frame, cell) : 1;
    }
    return sums;
}

/// The cells from the most harmful down. Among those that a sampling has not met, the nearest come first.
std::vector<int> order_by(const std::vector<double>& harm, const GridFrame& frame) {
    std::vector<int> order(harm.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int cell) {
        return std::pair(-harm[cell], square(2 * (cell % frame.columns) - frame.columns) +
                                          square(2 * (cell / frame.columns) - frame.rows));
    });
    return order;
}

/// The mean power ranks the cells well if the victim's sum is made of many devices. If it fails by rare strong ones,
/// those count more. So the cells are ranked again by what they would take of the allowance, and the best order is
/// kept.
std::vector<int> best_order(const Sources& sources, const GridFrame& frame, const std::vector<double>& mean_powers) {
    constexpr int rounds = 4;
    std::vector<int> order = order_by(mean_powers, frame);
    std::vector<int> best;
    int fewest = std::numeric_limits<int>::max();
    for (int round = 0; round < rounds && fewest > 0; ++round) {
        const Sources::Cut cut = sources.cut(order);
        if (cut.cells >= fewest) {
            break;
        }
        fewest = cut.cells;
        best = std::exchange(order, order_by(per_km2(sources.weighed(cut.influence), frame), frame));
    }
    return best;
}

/// One sampling ranks the cells, and another decides how many must go. The same samples would leave out just those
/// cells that they happen to underrate, and the zone would be too small.
Record map_sources(const SharingModel& model, const Engine& engine, const Sampler& sampler, const SourceMap& map) {
    const Victim& victim = *model.plan().victim_in(map.row);
    const std::vector<KnownStation> stations =
        known_stations(model, victim, find_station_paths(model, engine, std::array{&victim}).front());
    std::vector<double> ranked_powers;
    std::vector<int> order;
    {
        const Sources ranking(model, sampler, victim, map.frame, stations, 0);
        ranked_powers = per_km2(ranking.weighed(bin_powers()), map.frame);
        order = best_order(ranking, map.frame, ranked_powers);
    }
    const Sources deciding(model, sampler, victim, map.frame, stations, 1);
    order.resize(deciding.cut(order).cells);
    const std::vector<double> powers = deciding.weighed(bin_powers());
    const double total = std::reduce(powers.begin(), powers.end());
    std::vector<float> levels_db(ranked_powers.size());
    std::ranges::transform(ranked_powers, per_km2(powers, map.frame), levels_db.begin(), [&](double one, double other) {
        return float(one + other > 0 ? to_db((one + other) / 2) + victim.reference_dbm - victim.noise_dbm : unread);
    });
    Record record;
    record.put("levels_db", levels_db)
        .put("zone", order)
        .put("mapped_percent", std::array{total > 0 ? 100 * (1 - powers.back() / total) : 100});
    return record;
}

ExclusionZone write_source_map(Session& session, const SourceMap& map, const Record& record) {
    const GridFrame& frame = map.frame;
    const Site& centre = session.network().receiver(map.row).station.site;
    std::array<std::vector<float>, 2> layers{record.get<float>("levels_db", frame.cell_count()),
                                             std::vector<float>(frame.cell_count())};
    ExclusionZone zone{map.name, map.row, record.get<double>("mapped_percent", 1).front()};
    for (const int cell : record.get<int>("zone")) {
        layers[1].at(cell) = 1;
        zone.area_km2 += cell_area_km2(frame, cell);
        const Bounds box = bounds_of(frame.window(cell % frame.columns, cell / frame.columns, 1, 1));
        zone.farthest_km = max(zone.farthest_km, farthest_corner_km(centre, box));
    }
    MapSink& sink = session.maps();
    sink.begin_map(
        {map.name,
         "sources",
         "Where the deployments' interference at " + session.scenario().receiver_id(map.row) + " comes from",
         frame,
         {{"mean_i_n_db", "dB", "mean I/N from each km2"}, {"exclusion", "1", "in the smallest exclusion zone", true}},
         map.row},
        MapGround(session.loaded()).relief_under(frame));
    for_each_tile(frame, [&](Range columns, Range rows) {
        MapTile tile{columns, rows, {{}, {}}};
        for (int row = rows.first; row < rows.last; ++row) {
            for (std::size_t layer = 0; layer < layers.size(); ++layer) {
                std::copy_n(&layers[layer][row * frame.columns + columns.first], columns.size(),
                            std::back_inserter(tile.layers[layer]));
            }
        }
        sink.add_tile(tile);
    });
    MapSummary summary{.cells = std::int64_t(frame.cell_count()), .failing_area_km2 = zone.area_km2};
    for (int row = 0; row < frame.rows; ++row) {
        summary.area_km2 += frame.columns * cell_area_km2(frame, row * frame.columns);
    }
    sink.end_map(summary);
    return zone;
}

} // namespace

std::vector<ExclusionZone> run_source_maps(Session& session, const SharingModel& model,
                                           const std::vector<SharingVictim>& victims) {
    std::vector<SourceMap> maps;
    for (const SourceMapRequest& map : model.scenario().sharing.maps) {
        maps.push_back({map, frame_for(model, *std::ranges::find(victims, map.row, &SharingVictim::row))});
    }
    std::vector<ExclusionZone> zones;
    if (maps.empty()) {
        return zones;
    }
    const auto open = [&](const Engine& engine) -> Stage::Compute {
        return [&, sampler = engine.open_sampler(model.view(), session.engine_options().batch_bytes)](
                   const std::vector<int>& blocks) {
            return std::vector{map_sources(model, engine, sampler, maps[blocks.front()])};
        };
    };
    session.observer().begin("Maps of sources", maps.size());
    session.work().run(
        {.kind = {"source map", 1},
         .spread = Stage::Spread::in_order,
         .blocks = static_cast<int>(maps.size()),
         .open = open,
         .take = [&](int block,
                     const Record& record) { zones.push_back(write_source_map(session, maps[block], record)); },
         .steps = [](int) { return 1; },
         .most_together = 1});
    session.finish_stage("sources");
    return zones;
}

} // namespace rikaku
