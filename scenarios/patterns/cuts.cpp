#include "rikaku/scenarios/patterns/cuts.hpp"

#include <fmt/format.h>

#include <set>

namespace rikaku {
namespace {

using Curve = std::vector<PatternPiece>;

double curve_db(const Curve& curve, double angle_deg) {
    return curve_gain_dbi(curve.data(), static_cast<int>(curve.size()), angle_deg);
}

/// Calls `visit(from_deg, to_deg, piece of a, piece of b)` for each stretch in which both curves are straight.
template <class Visit>
void walk_curves(const Curve& a, const Curve& b, const Visit& visit) {
    double from_deg = 0;
    for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
        const double to_deg = min(a[i].to_deg, b[j].to_deg);
        visit(from_deg, to_deg, a[i], b[j]);
        i += a[i].to_deg == to_deg ? 1 : 0;
        j += b[j].to_deg == to_deg ? 1 : 0;
        from_deg = to_deg;
    }
}

Curve greater_curve(const Curve& a, const Curve& b) {
    if (a.empty() || b.empty()) {
        return a.empty() ? b : a;
    }
    CurvePoints points;
    walk_curves(a, b, [&](double from_deg, double to_deg, const PatternPiece& one, const PatternPiece& other) {
        const double first_gap = one.gain_dbi(from_deg) - other.gain_dbi(from_deg);
        const double last_gap = one.gain_dbi(to_deg) - other.gain_dbi(to_deg);
        const double share = first_gap * last_gap < 0 ? first_gap / (first_gap - last_gap) : 0;
        for (const double angle_deg : {from_deg, min(to_deg, blend(from_deg, to_deg, share)), to_deg}) {
            points.push_back({angle_deg, max(one.gain_dbi(angle_deg), other.gain_dbi(angle_deg))});
        }
    });
    return pieces_through(points);
}

bool are_alike(const Curve& a, const Curve& b, double up_to_deg) {
    bool alike = true;
    walk_curves(a, b, [&](double from_deg, double to_deg, const PatternPiece& one, const PatternPiece& other) {
        for (const double angle_deg : {from_deg, min(to_deg, up_to_deg)}) {
            alike = alike && (from_deg >= up_to_deg || abs(one.gain_dbi(angle_deg) - other.gain_dbi(angle_deg)) < 1e-6);
        }
    });
    return alike;
}

/// Brings the angles into rising order from -180 to 180.
CurvePoints signed_points(CurvePoints points) {
    if (points.front()[0] > points.back()[0]) {
        std::ranges::reverse(points);
    }
    if (points.back()[0] - points.front()[0] == 360 && points.front()[0] != -180) {
        points.pop_back(); // It is the first again.
    }
    for (std::array<double, 2>& point : points) {
        point[0] = abs(point[0]) > 180 ? std::round((point[0] - std::copysign(360, point[0])) * 1e9) / 1e9 : point[0];
    }
    std::ranges::stable_sort(points, {}, [](const auto& point) { return point[0]; });
    return points;
}

/// The positive side of rising points. If they go all round, each end is joined to the other.
Curve positive_side(CurvePoints points, bool goes_round) {
    if (goes_round) {
        const auto [first, last] = std::pair(points.front(), points.back());
        points.insert(points.begin(), {last[0] - 360, last[1]});
        points.push_back({first[0] + 360, first[1]});
    }
    CurvePoints side;
    for (std::size_t i = 0; i < points.size(); ++i) {
        for (const double edge_deg : {0.0, 180.0}) {
            if (const auto& before = points[i > 0 ? i - 1 : 0]; before[0] < edge_deg && points[i][0] > edge_deg) {
                const double share = (edge_deg - before[0]) / (points[i][0] - before[0]);
                side.push_back({edge_deg, blend(before[1], points[i][1], share)});
            }
        }
        if (points[i][0] >= 0 && points[i][0] <= 180) {
            side.push_back(points[i]);
        }
    }
    return pieces_through(side);
}

CurvePoints mirrored(CurvePoints points) {
    std::ranges::reverse(points);
    std::ranges::for_each(points, [](std::array<double, 2>& point) { point[0] = -point[0]; });
    return points;
}

/// A cut of one side only stands for both.
std::array<Curve, 2> both_sides(const CurvePoints& points) {
    const bool goes_round = points.back()[0] - points.front()[0] > 180;
    const Curve positive = positive_side(points, goes_round);
    const Curve negative = positive_side(mirrored(points), goes_round);
    return {points.back()[0] > 0 || points.front()[0] >= 0 ? positive : negative,
            points.front()[0] < 0 ? negative : positive};
}

std::string problem_of(const Cut& cut) {
    const auto angle = [](const std::array<double, 2>& point) { return point[0]; };
    if (cut.points.size() < 2) {
        return "a cut needs at least two points";
    }
    if (!(std::ranges::is_sorted(cut.points, {}, angle) || std::ranges::is_sorted(cut.points, std::greater(), angle)) ||
        abs(cut.points.back()[0] - cut.points.front()[0]) > 360) {
        return "the cut's angles are out of order, or go round more than once";
    }
    const CurvePoints points = signed_points(cut.points);
    const auto [first_deg, last_deg] = std::pair(points.front()[0], points.back()[0]);
    double widest_step_deg = 10;
    for (std::size_t i = 1; i < cut.points.size(); ++i) {
        widest_step_deg = max(widest_step_deg, abs(cut.points[i][0] - cut.points[i - 1][0]));
    }
    const double span_deg = abs(cut.points.back()[0] - cut.points.front()[0]);
    const bool is_half =
        span_deg == 180 && ((first_deg == 0 && last_deg == 180) || (first_deg == -180 && last_deg == 0));
    const bool is_round = first_deg < 0 && last_deg > 0 && span_deg > 180 && 360 - span_deg <= widest_step_deg;
    if (cut.is_vertical ? first_deg > 0 || last_deg < 0 : !is_half && !is_round && !cut.is_cross_polar) {
        return cut.is_vertical ? "the vertical cut does not reach the horizon, which is at 0 degrees"
                               : "the pattern must run from 0 to 180 degrees, or all round; add the missing rows";
    }
    return {};
}

/// The front half's greatest gain, and its elevation.
std::array<double, 2> vertical_peak(const Cut& cut) {
    std::array<double, 2> peak{0, -infinity};
    for (const std::array<double, 2>& point : signed_points(cut.points)) {
        const bool is_better = point[1] > peak[1] || (point[1] == peak[1] && abs(point[0]) < abs(peak[0]));
        peak = abs(point[0]) <= 90 && is_better ? point : peak;
    }
    return peak;
}

/// Whether a co-polar vertical cut can belong with the horizontal ones. It warns of what is odd.
bool fits_horizontal(const Cut& cut, double horizontal_db, double stated_tilt_deg, Faults& faults) {
    const auto [elevation_deg, db] = vertical_peak(cut);
    const double at_horizon_db = curve_db(both_sides(signed_points(cut.points))[0], 0);
    if (abs(elevation_deg) > 45 && at_horizon_db < horizontal_db - 10) {
        faults.warn(cut.where, finding("pattern_cut.turned", abs(elevation_deg), horizontal_db - at_horizon_db));
        return false;
    }
    if (abs(stated_tilt_deg) >= 1 && abs(abs(elevation_deg) - abs(stated_tilt_deg)) > 1.5) {
        faults.warn(cut.where, finding("pattern_mounting.other_tilt", stated_tilt_deg, elevation_deg));
    }
    return true;
}

double greatest_co_polar_db(const std::vector<Cut>& cuts, bool vertical) {
    double db = -infinity;
    for (const Cut& cut : cuts) {
        db = cut.is_vertical == vertical && !cut.is_cross_polar ? max(db, cut.greatest_db()) : db;
    }
    return db;
}

/// The two cuts share the point straight behind the antenna. This is how far the vertical one is too low there.
/// `level_db` is the horizontal cut's gain at that point.
double rear_misfit_db(const Curve& vertical, double level_db) {
    const double behind_db = curve_db(vertical, 180);
    return min(level_db, max(behind_db, curve_db(vertical, 0))) - behind_db;
}

/// A rear half that is so much too low was not measured. It may then raise the gain, but never lower it.
constexpr double most_rear_misfit_db = 10;

/// See `Sides::Rear`.
Curve rear_curve(const Curve& vertical, double level_db) {
    constexpr double mended_deg = 5; // A misfit fades out up to this elevation.
    const auto front_db = [&](double elevation_deg) { return min(level_db, curve_db(vertical, elevation_deg)); };
    const double misfit_db = rear_misfit_db(vertical, level_db);
    const double least_db = misfit_db > most_rear_misfit_db ? 0 : -infinity;
    std::set<double> elevations_deg;
    for (int step = 0; step <= 180; ++step) {
        elevations_deg.insert(step / 2.0);
    }
    for (const PatternPiece& piece : vertical) {
        elevations_deg.insert(min(piece.to_deg, 180 - piece.to_deg));
    }
    CurvePoints points;
    for (const double deg : elevations_deg) {
        points.push_back({deg, max(least_db, curve_db(vertical, 180 - deg) +
                                                 misfit_db * max(0.0, 1 - deg / mended_deg) - front_db(deg))});
    }
    return pieces_through(points);
}

Sides::Rear rear_of(const AntennaClass& antenna, const Location& file, Faults& faults) {
    const double level_db = curve_db(antenna.co, 180);
    if (const double misfit_db = rear_misfit_db(antenna.sides[Sides::up], level_db); misfit_db > most_rear_misfit_db) {
        faults.warn(file, finding("pattern_cut.rear", misfit_db));
    }
    return {rear_curve(antenna.sides[Sides::up], level_db), rear_curve(antenna.sides[Sides::down], level_db)};
}

/// How far from the boresight a cut reaches. One that does not go all round counts only up to the zenith.
double reach_deg_of(const CurvePoints& points) {
    const double reach_deg = max(-points.front()[0], points.back()[0]);
    return reach_deg == 180 || points.back()[0] - points.front()[0] > 270 ? 180 : min(reach_deg, 90.0);
}

bool is_alike_all_round(const AntennaClass& antenna, double vertical_reach_deg) {
    bool alike = true;
    for (int side = 0; side < Sides::count; ++side) {
        alike = alike && are_alike(antenna.sides[side], side < Sides::cross ? antenna.co : antenna.cross,
                                   side % Sides::cross < Sides::up ? 180 : vertical_reach_deg);
    }
    return alike;
}

/// A tilted beam's horizontal cut may be taken along the horizon. The vertical cut has that loss already.
void lift_horizontal_cuts(std::vector<Cut>& cuts) {
    const double short_db = greatest_co_polar_db(cuts, true) - greatest_co_polar_db(cuts, false);
    for (Cut& cut : cuts) {
        for (std::array<double, 2>& point : cut.points) {
            point[1] += short_db > 1 && !cut.is_vertical && !cut.is_cross_polar ? short_db : 0;
        }
    }
}

} // namespace

std::vector<PatternPiece> pieces_through(const CurvePoints& points) {
    std::vector<PatternPiece> pieces;
    if (points.empty()) {
        return pieces;
    }
    std::array<double, 2> from{0, points.front()[1]};
    for (const std::array<double, 2>& to : points) {
        // Points that are nearer are a step, whose slope would overflow a float.
        if (to[0] > from[0] + 1e-9 || (to[0] == 180 && from[0] < 180)) {
            pieces.push_back({.to_deg = to[0],
                              .dbi = from[1],
                              .linear = (to[1] - from[1]) / (to[0] - from[0]),
                              .centre_deg = from[0]});
        }
        from = to;
    }
    if (from[0] < 180) {
        pieces.push_back({.to_deg = 180, .dbi = from[1]});
    }
    return pieces;
}

double Cut::greatest_db() const {
    return std::ranges::max(points, {}, [](const auto& point) { return point[1]; })[1];
}

void Cut::check_count(double stated, Faults& faults) const {
    if (double(points.size()) != stated) {
        faults.add(where, fmt::format("the cut has {} points, but says that it has {}; the file may be cut short",
                                      points.size(), stated));
    }
}

AntennaClass class_of_cuts(std::vector<Cut> cuts, const Location& file, double stated_tilt_deg, Faults& faults) {
    const std::size_t faults_before = faults.count();
    for (const Cut& cut : cuts) {
        if (const std::string problem = problem_of(cut); !problem.empty()) {
            faults.add(cut.where, problem);
        }
    }
    if (std::ranges::all_of(cuts, [](const Cut& cut) { return cut.is_vertical || cut.is_cross_polar; })) {
        faults.add(file, "the file has no co-polar horizontal cut");
    }
    if (faults.count() > faults_before) {
        return {};
    }
    const double horizontal_db = greatest_co_polar_db(cuts, false);
    std::erase_if(cuts, [&](const Cut& cut) {
        return cut.is_vertical && !cut.is_cross_polar && !fits_horizontal(cut, horizontal_db, stated_tilt_deg, faults);
    });
    if (abs(stated_tilt_deg) >= 1 && std::ranges::none_of(cuts, &Cut::is_vertical)) {
        faults.warn(file, finding("pattern_mounting.no_cut"));
    }
    lift_horizontal_cuts(cuts);

    AntennaClass antenna;
    double vertical_reach_deg = 180;
    bool has_rear = false;
    for (const Cut& cut : cuts) {
        const CurvePoints points = signed_points(cut.points);
        int side = (cut.is_cross_polar ? Sides::cross : 0) + (cut.is_vertical ? Sides::up : Sides::right);
        for (const Curve& curve : both_sides(points)) {
            antenna.sides[side] = greater_curve(antenna.sides[side], curve);
            ++side;
        }
        if (cut.is_vertical) {
            vertical_reach_deg = min(vertical_reach_deg, reach_deg_of(points));
            has_rear = has_rear || (!cut.is_cross_polar && reach_deg_of(points) == 180);
        }
    }
    const Sides::Curves& sides = antenna.sides;
    antenna.co = greater_curve(sides[Sides::right], sides[Sides::left]);
    antenna.cross = greater_curve(sides[Sides::cross + Sides::right], sides[Sides::cross + Sides::left]);
    if (is_alike_all_round(antenna, vertical_reach_deg)) {
        antenna.sides = {};
    } else if (has_rear) {
        antenna.rear = rear_of(antenna, file, faults);
    }
    return antenna;
}

} // namespace rikaku
