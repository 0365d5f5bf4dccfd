#include "rikaku/host/runtime/map_room.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

/// A map's size before compression, which cannot be counted on.
double map_bytes(const MapRequest& request) {
    return double(request.spec.frame.cell_count() * request.spec.layer_count() * sizeof(float));
}

} // namespace

void check_room_for_maps(const Scenario& scenario, std::uintmax_t free_bytes) {
    double total = 0;
    for (const MapRequest& request : scenario.maps) {
        total += map_bytes(request);
    }
    if (total <= double(free_bytes)) {
        return;
    }
    const MapRequest& largest = *std::ranges::max_element(scenario.maps, {}, map_bytes);
    const GridFrame& frame = largest.spec.frame;
    throw MachineError(fmt::format(
        "{}:{}: the map \"{}\" has {} by {} cells; the maps could take {:.3g} GB, and the output's disk has {:.3g} GB "
        "free; cell_arcsec = {:g} would fit{}",
        largest.where.file, largest.where.line, largest.name, frame.columns, frame.rows, total / 1e9,
        double(free_bytes) / 1e9,
        cell_arcsec_for_share(3600 / frame.rows_per_deg, max(1.0, double(free_bytes)) / total),
        scenario.maps.size() > 1 ? ", with the other maps coarsened alike" : ""));
}

} // namespace rikaku
