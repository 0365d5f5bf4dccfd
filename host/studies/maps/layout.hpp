#pragma once

#include "rikaku/host/studies/maps/ground.hpp"

namespace rikaku {

enum class CellUse : std::uint8_t { left_out, off_terrain, computed };

/// A cell of a map.
struct MapSpot {
    LatLon place;
    Geodesic from_station; ///< Of a separation map.
};

/// Where a map's cells are, and which of them are computed. Its arguments must outlive it.
class MapLayout {
public:
    MapLayout(const LoadedScenario& study, const Network& network, const MapSpec& map)
        : map_(&map), ground_(study), centre_(is_separation() ? network.receiver(map.station).station.site : Site{}) {
        for (int i = 0; is_separation() && i < max(map.frame.columns, map.frame.rows); ++i) {
            diagonal_.push_back(make_site(map.frame.place_of(i, i)));
        }
    }

    MapSpot spot_at(int column, int row) const {
        const LatLon place = map_->frame.place_of(column, row);
        return {place, is_separation() ? geodesic_between(centre_, site_between(diagonal_[row], diagonal_[column]))
                                       : Geodesic{}};
    }

    CellUse use_of(const MapSpot& spot) const {
        if (is_separation() && spot.from_station.distance_km > map_->radius_km) {
            return CellUse::left_out;
        }
        const MapGround::Spot ground = ground_.at(spot.place);
        if (!ground.is_covered) {
            return CellUse::off_terrain;
        }
        return ground.is_sea && map_->land_only ? CellUse::left_out : CellUse::computed;
    }

    const MapGround& ground() const { return ground_; }

private:
    bool is_separation() const { return map_->kind == MapKind::separation; }

    const MapSpec* map_;
    MapGround ground_;
    Site centre_;
    std::vector<Site> diagonal_; ///< The cells at row i and column i, whose sines serve all the others.
};

} // namespace rikaku
