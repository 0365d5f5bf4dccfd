#include "rikaku/host/demo/invented_network.hpp"

#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/geodesy/geodesic.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku::demo {
namespace {

constexpr double km_per_deg = 111;
constexpr double receive_level_dbm = -45;
constexpr double feeder_db = 1;

struct Mast {
    LatLon place;
    double height_m;
};

class Planner {
public:
    Planner(const Island& island, std::uint64_t seed) : island_(&island), random_(seed) {}

    /// The highest of some places on land.
    LatLon land_place(int tries) {
        LatLon best = island_->frame.place_of(0, 0);
        while (tries > 0) {
            const LatLon place = island_->frame.place_of(random_.between(0, island_->frame.columns),
                                                         random_.between(0, island_->frame.rows));
            tries -= island_->ground_at(place) >= 1 ? 1 : 0;
            best = island_->ground_at(place) > island_->ground_at(best) ? place : best;
        }
        return best;
    }

    void found_towns(int count) {
        for (int i = 0; i < count; ++i) {
            towns_.push_back(land_place(1));
        }
    }

    /// A hub near a town with up to three hops from it.
    void add_hub(int links_wanted) {
        const LatLon town = random_.one_of(towns_);
        const Mast hub = mast_near(town, 14 * square(random_.between(0, 1)));
        const bool hub_sends_low = random_.below(2) == 0;
        for (int spoke = random_.below(3); spoke >= 0 && links_ < links_wanted; --spoke) {
            const Mast end = mast_near(hub.place, 1.5 + 22 * square(random_.between(0, 1)));
            const double length_km = geodesic_between(make_site(hub.place), make_site(end.place)).distance_km;
            if (is_clear(hub, end, length_km)) {
                add_hop(hub_sends_low ? hub : end, hub_sends_low ? end : hub, length_km, links_wanted);
            }
        }
    }

    int links() const { return links_; }
    const std::string& rows() const { return rows_; }

private:
    Mast mast_near(LatLon centre, double distance_km) {
        const Bearing bearing = bearing_of(random_.between(0, 360));
        const double turn_deg = distance_km / km_per_deg;
        const auto rounded = [](double deg) { return std::round(deg * 1e5) / 1e5; };
        return {{rounded(centre.lat_deg + turn_deg * bearing.north),
                 rounded(centre.lon_deg + turn_deg * bearing.east / std::cos(centre.lat_deg * radians_per_degree))},
                std::round(random_.between(20, 60))};
    }

    bool is_clear(const Mast& a, const Mast& b, double length_km) const {
        const double a_m = island_->ground_at(a.place);
        const double b_m = island_->ground_at(b.place);
        const int steps = to_int(length_km * 25);
        bool clear = a_m >= 1 && b_m >= 1;
        for (int step = 1; clear && step < steps; ++step) {
            const double t = double(step) / steps;
            const LatLon place{blend(a.place.lat_deg, b.place.lat_deg, t), blend(a.place.lon_deg, b.place.lon_deg, t)};
            const double spans_km2 = square(length_km) * t * (1 - t);
            const double fresnel_m = sqrt(28 * spans_km2 / length_km); // At 10.7 GHz, the lowest frequency.
            const double top_m =
                island_->ground_at(place) + island_->clutter_at(place) + 500 * spans_km2 / effective_radius_km(40);
            clear = top_m + fresnel_m + 2 < blend(a_m + a.height_m, b_m + b.height_m, t);
        }
        return clear;
    }

    void add_hop(const Mast& low_end, const Mast& high_end, double length_km, int links_wanted) {
        const Band& band =
            *std::ranges::find_if(bands, [&](const Band& one) { return length_km <= one.longest_hop_km; });
        const double low_mhz = band.first_mhz + channel_spacing_mhz * random_.below(band.count);
        const double gain_dbi = random_.one_of(band.gains_dbi);
        const std::string_view system = random_.below(3) == 0 ? "18.5-4psk" : "36.5-64qam";
        const char polarization = random_.below(2) == 0 ? 'H' : 'V';
        const double loss_db = 32.45 + 20 * log10(low_mhz * length_km);
        const double power_dbm = min(30.0, receive_level_dbm + loss_db + 2 * (feeder_db - gain_dbi));
        const std::string hop = fmt::format("D{:04}", ++hops_);
        const auto add_row = [&](char direction, const Mast& tx, const Mast& rx, double frequency_mhz) {
            const std::string antenna = fmt::format("{},{},{}", band.name, gain_dbi, feeder_db);
            rows_ +=
                fmt::format("{}{},{},{:.5f},{:.5f},{},{:.5f},{:.5f},{},{},{},{:.1f},{}-{},{},{}\n", hop, direction, hop,
                            tx.place.lat_deg, tx.place.lon_deg, tx.height_m, rx.place.lat_deg, rx.place.lon_deg,
                            rx.height_m, frequency_mhz, polarization, power_dbm, band.name, system, antenna, antenna);
            ++links_;
        };
        add_row('a', low_end, high_end, low_mhz);
        if (links_ < links_wanted) {
            add_row('b', high_end, low_end, low_mhz + band.duplex_mhz);
        }
    }

    const Island* island_;
    Random random_;
    std::vector<LatLon> towns_;
    std::string rows_;
    int hops_ = 0;
    int links_ = 0;
};

} // namespace

InventedNetwork invent_network(const Island& island, std::uint64_t seed, int links) {
    Planner planner(island, seed);
    planner.found_towns(4 + links / 50);
    // One more town now and then gets the planner out of an island whose towns are all hemmed in.
    for (int tries = 1; planner.links() < links; ++tries) {
        planner.add_hub(links);
        planner.found_towns(tries % 1000 == 0 ? 1 : 0);
    }
    return {"id,hop,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,system,"
            "tx_antenna,tx_gain_dbi,tx_feeder_db,rx_antenna,rx_gain_dbi,rx_feeder_db\n" +
                planner.rows(),
            planner.land_place(6)};
}

} // namespace rikaku::demo
