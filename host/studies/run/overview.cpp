#include "rikaku/host/studies/run/overview.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <algorithm>
#include <array>

namespace rikaku {
namespace {

/// Round cell sizes, with a few hundred cells along the longer side and a rim of one.
GridFrame round_frame(const Bounds& bounds, std::size_t receivers) {
    constexpr std::array<double, 12> choices_per_deg{1200, 600, 240, 120, 60, 30, 20, 10, 5, 4, 2, 1};
    const double most_cells = clamp(4 * sqrt(double(receivers)), 64.0, 1024.0);
    const double side_deg = max(bounds.north - bounds.south, bounds.east - bounds.west);
    const auto* const choice =
        std::ranges::find_if(choices_per_deg, [&](double per_deg) { return side_deg * per_deg <= most_cells; });
    const double per_deg = choice == choices_per_deg.end() ? 1 : *choice;
    const double west = floor(bounds.west * per_deg) - 1;
    const double north = floor(bounds.north * per_deg) + 1;
    return {{(north + 0.5) / per_deg, (west + 0.5) / per_deg},
            per_deg,
            per_deg,
            to_int(floor(bounds.east * per_deg) + 2 - west),
            to_int(north + 2 - floor(bounds.south * per_deg))};
}

} // namespace

GridFrame overview_frame(const std::vector<ReceiverResult>& receivers, double centre_lon_deg) {
    Bounds bounds = Bounds::empty();
    for (const ReceiverResult& receiver : receivers) {
        bounds.include({receiver.rx.place.lat_deg, unwrap_lon(receiver.rx.place.lon_deg, centre_lon_deg)});
    }
    return round_frame(bounds, receivers.size());
}

Bounds overview_picture(const RunResult& result, double centre_lon_deg) {
    Bounds ends = Bounds::empty();
    for (std::size_t row = 0; row < result.receivers.size(); ++row) {
        const ReceiverResult& receiver = result.receivers[row];
        for (const LatLon place : {receiver.rx.place, (row < result.link_count ? receiver.tx : receiver.rx).place}) {
            ends.include({place.lat_deg, unwrap_lon(place.lon_deg, centre_lon_deg)});
        }
    }
    return picture_bounds(ends);
}

void fill_overview(RunResult& result, double centre_lon_deg) {
    OverviewMap& map = result.overview;
    const GridFrame& frame = map.frame;
    map.margin_db.assign(frame.cell_count(), std::numeric_limits<float>::quiet_NaN());
    map.separation_km = map.margin_db;
    const auto cell_of = [&](const ReceiverResult& receiver) {
        const LatLon place = receiver.rx.place;
        return std::lround(frame.row_of(place.lat_deg)) * frame.columns +
               std::lround(frame.column_of(unwrap_lon(place.lon_deg, centre_lon_deg)));
    };
    for (const ReceiverResult& receiver : result.receivers) {
        float& cell = map.margin_db[cell_of(receiver)];
        cell = std::fmin(
            cell, float(shown_margin_db(receiver.margin_db, receiver.margin_floor_db, result.rules.margin_cap_db)));
    }
    for (const PairResult& pair : result.pairs) {
        float& cell = map.separation_km[cell_of(result.receivers[pair.victim])];
        cell = std::fmax(cell, pair.separation_km);
    }
}

} // namespace rikaku
