#include "rikaku/scenarios/edits/growth.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/geodesy/travel.hpp"
#include "rikaku/scenarios/routes.hpp"

#include <set>

namespace rikaku {
namespace {

/// The same sites, moved together by 1 to 5 km and turned about the first.
std::vector<LinkSpec> displaced(std::vector<LinkSpec> links, Random& random) {
    const Site pivot = make_site(links.front().tx.place);
    const Bearing away = bearing_of(random.between(0, 360));
    const Site new_pivot = site_towards(pivot, away, random.between(1, 5));
    const double turn_deg = random.between(-180, 180);
    for (LinkSpec& link : links) {
        for (StationSpec* end : {&link.tx, &link.rx}) {
            const Geodesic line = geodesic_between(pivot, make_site(end->place));
            const LatLon place =
                line.distance_km < 1e-6
                    ? new_pivot.place
                    : site_towards(new_pivot, turned(line.from_start, turn_deg * radians_per_degree), line.distance_km)
                          .place;
            *end = {.place = place,
                    .mast_m = end->mast_m,
                    .pattern = end->pattern,
                    .feeder_db = end->feeder_db,
                    .azimuth_deg =
                        end->azimuth_deg ? std::optional(float(*end->azimuth_deg + turn_deg)) : std::nullopt};
        }
    }
    return links;
}

/// The hops that can lend each other a channel have the same systems, and the same spacing between their rows.
std::vector<std::pair<int, double>> kind_of(const NetworkSpec& spec, const std::vector<int>& rows) {
    std::vector<std::pair<int, double>> kind;
    const double first_mhz = spec.emission_of(rows.front()).frequency_mhz;
    kind.emplace_back(-1, std::round(10 * std::log(first_mhz)) * double(rows.size() == 1));
    for (const int row : rows) {
        kind.emplace_back(spec.emission_of(row).system,
                          std::round(abs(spec.emission_of(row).frequency_mhz - first_mhz)));
    }
    return kind;
}

} // namespace

std::vector<InventedRow> invent_hops(const Scenario& scenario, const GroundCheck& ground,
                                     const std::vector<LinkEnd>& ends, double percent, std::uint64_t seed,
                                     const std::string& prefix) {
    constexpr int most_tries = 100;
    const NetworkSpec& spec = scenario.network;
    const Routes routes(scenario);
    std::set<int> selected;
    for (const LinkEnd end : ends) {
        const int route = routes.of_row[end.row];
        if (std::ranges::all_of(routes.rows[route], [&](int row) { return spec.links[row].has_both_ends(); })) {
            selected.insert(route);
        }
    }
    if (selected.empty()) {
        throw InputError("no selected hop has both of its ends, so there is none to draw new ones from");
    }
    const std::vector<int> models(selected.begin(), selected.end());
    std::map<std::vector<std::pair<int, double>>, std::vector<int>> of_kind;
    std::ranges::for_each(models, [&](int route) { of_kind[kind_of(spec, routes.rows[route])].push_back(route); });
    const auto is_on_terrain = [&](const LinkSpec& link) {
        return ground("", link.tx.place).empty() && ground("", link.rx.place).empty();
    };

    std::vector<InventedRow> invented;
    for (int hop = 0; hop < std::lround(percent / 100 * double(models.size())); ++hop) {
        Random random(Random::branch(seed, hop));
        const std::vector<int>& rows = routes.rows[random.one_of(models)];
        const std::vector<int>& lender = routes.rows[random.one_of(of_kind.at(kind_of(spec, rows)))];
        std::vector<LinkSpec> model(rows.size());
        std::ranges::transform(rows, model.begin(), [&](int row) { return spec.links[row]; });
        std::vector<LinkSpec> links = displaced(model, random);
        for (int tries = 1; !std::ranges::all_of(links, is_on_terrain); ++tries) {
            if (tries == most_tries) {
                throw InputError(fmt::format("the terrain has no room for a hop like that of {}",
                                             scenario.receiver_id(rows.front())));
            }
            links = displaced(model, random);
        }
        for (std::size_t i = 0; i < rows.size(); ++i) {
            links[i].emission = spec.emission_of(lender[i]);
            links[i].ties = {};
            const std::string name = fmt::format("{}{}", prefix, hop + 1);
            const LinkLabel& like = scenario.link_labels[rows[i]];
            invented.push_back({{.id = fmt::format("{}-{}", name, i + 1),
                                 .hop = name,
                                 .own = like.own,
                                 .group = like.group.empty() ? "" : name},
                                links[i],
                                rows[i]});
        }
    }
    return invented;
}

} // namespace rikaku
