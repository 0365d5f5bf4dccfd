#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <string>

namespace rikaku {

/// No input should lead to a sum that is not a number. If one does, it must not reach a result.
inline void check_finite(double sum, const std::string& anchor) {
    if (!std::isfinite(sum)) {
        throw MachineError("the back end gave no finite interference for " + anchor +
                           "; run rikaku selftest, and report this with the scenario");
    }
}

/// A margin as one number. Above the cap only its floor is certain, and an anchor without any pair is shown at the cap.
inline double shown_margin_db(double margin_db, double floor_db, double cap_db) {
    if (std::isinf(floor_db)) {
        return cap_db;
    }
    return floor_db > cap_db ? floor_db : margin_db;
}

/// The only way from an anchor's sums to its margins and its verdict.
class Assessment {
public:
    /// Of a row without a receiver. Its figures are NaN, and it does not fail.
    Assessment() : sum_{.same_route_mw = unread}, limits_{unread, unread} {}
    /// There is a sum for each criterion. `anchor` is a name for a message.
    Assessment(std::span<const InterferenceSum> sums, const Limits& limits, const std::string& anchor,
               Aim aim = Aim::sum)
        : sum_(sums.size() == 1 ? sums.front() : deciding_sum(sums, aim)), limits_(limits),
          is_by_strongest_(aim == Aim::strongest) {
        check_finite(sum_.sum_mw + sum_.skipped_mw, anchor);
    }

    /// Under the criterion that decides.
    const InterferenceSum& sum() const { return sum_; }
    double interference_dbm() const { return to_db(sum_.same_route_mw + sum_.other_routes_mw); }
    double margin_db() const {
        return limits_.aggregate_dbm - (is_by_strongest_ ? sum_.strongest_dbm : to_db(sum_.sum_mw));
    }
    /// With every skipped pair at its bound.
    double floor_db() const {
        return limits_.aggregate_dbm - (is_by_strongest_ ? max<double>(sum_.strongest_dbm, to_db(sum_.skipped_mw))
                                                         : to_db(sum_.sum_mw + sum_.skipped_mw));
    }
    double single_margin_db() const { return limits_.single_dbm - sum_.worst_single_db; }
    bool fails() const { return margin_db() < 0; }

private:
    InterferenceSum sum_;
    Limits limits_;
    bool is_by_strongest_ = false;
};

/// The same for a row of a network.
inline Assessment assess(const Scenario& scenario, const Network& network, int row,
                         std::span<const InterferenceSum> sums) {
    return network.has(Role::receiver, row) ? Assessment(sums, network.receiver(row).limits, scenario.receiver_id(row))
                                            : Assessment();
}

} // namespace rikaku
