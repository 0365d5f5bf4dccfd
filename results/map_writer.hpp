#pragma once

#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {

/// Writes one group of /maps.
class MapWriter {
public:
    MapWriter(const hdf5::Object& maps, const MapInfo& info, const Relief& relief);

    void add(const MapTile& tile) const;
    void finish(const MapSummary& summary) const;

private:
    hdf5::Object group_;
    std::vector<hdf5::Object> layers_;
};

} // namespace rikaku
