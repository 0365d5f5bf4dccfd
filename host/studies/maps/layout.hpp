#pragma once

#include "rikaku/host/studies/maps/ground.hpp"

namespace rikaku {

enum class CellUse : std::uint8_t { left_out, off_terrain, computed };

/// A cell of a map.
struct MapSpot {
    LatLon place;
    Geodesic from_station; ///< Of a separation map.
    ProbeCell cell;
};

/// Where a map's cells are, and which of them are computed. Its arguments must outlive it.
class MapLayout {
public:
    MapLayout(const LoadedScenario& study, const Network& network, const MapSpec& map)
        : map_(&map), ground_(study), centre_(is_separation() ? network.receiver(map.station).station.site : Site{}) {
        for (int i = 0; i < max(map.frame.columns, map.frame.rows); ++i) {
            const LatLon place = map.frame.place_of(i, i);
            diagonal_.push_back(make_site({place.lat_deg, unwrap_lon(place.lon_deg, study.area().centre_lon_deg())}));
        }
    }

    /// Its cell has no ground yet.
    MapSpot spot_at(int column, int row) const {
        return {map_->frame.place_of(column, row),
                is_separation() ? geodesic_between(centre_, site_between(diagonal_[row], diagonal_[column]))
                                : Geodesic{},
                {row, column, 0}};
    }

    /// It also gives the spot's cell its ground.
    CellUse use_of(MapSpot& spot) const {
        if (is_separation() && spot.from_station.distance_km > map_->radius_km) {
            return CellUse::left_out;
        }
        const MapGround::Spot ground = ground_.at(spot.place);
        spot.cell.ground_m = ground.height_m;
        if (!ground.is_covered) {
            return CellUse::off_terrain;
        }
        return ground.is_sea && map_->land_only ? CellUse::left_out : CellUse::computed;
    }

    /// The computed ones among evenly spaced cells, at most so many along each side.
    std::vector<ProbeCell> sample(int most) const {
        const int across = min(most, map_->frame.columns);
        const int down = min(most, map_->frame.rows);
        std::vector<ProbeCell> cells;
        for (int i = 0; i < across * down; ++i) {
            const int row = i / across;
            MapSpot spot = spot_at(to_int((i % across + 0.5) * map_->frame.columns / across),
                                   to_int((row + 0.5) * map_->frame.rows / down));
            if (use_of(spot) == CellUse::computed) {
                cells.push_back(spot.cell);
            }
        }
        return cells;
    }

    /// The cells must outlive them.
    ProbePlaces places_of(const std::vector<ProbeCell>& cells) const { return {span_of(diagonal_), span_of(cells)}; }

    const MapGround& ground() const { return ground_; }

private:
    bool is_separation() const { return map_->kind == MapKind::separation; }

    const MapSpec* map_;
    MapGround ground_;
    Site centre_;
    std::vector<Site> diagonal_; ///< The cells at row i and column i, whose sines serve all the others.
};

} // namespace rikaku
