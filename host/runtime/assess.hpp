#pragma once

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/engine/skip_rules.hpp"

#include <string>

namespace rikaku {

struct Margins {
    double margin_db;
    double floor_db;

    /// As one number: above the cap only the floor is certain, and a anchor without any pair is shown at the cap.
    double shown_db(double cap_db) const {
        if (std::isinf(floor_db)) {
            return cap_db;
        }
        return floor_db > cap_db ? floor_db : margin_db;
    }
};

inline Margins margins_of(const InterferenceSum& sum, double limit_dbm, Aim aim) {
    if (aim == Aim::strongest) {
        return {limit_dbm - sum.strongest_dbm, limit_dbm - max<double>(sum.strongest_dbm, to_db(sum.skipped_mw))};
    }
    return {limit_dbm - to_db(sum.sum_mw), limit_dbm - to_db(sum.sum_mw + sum.skipped_mw)};
}

/// No input should lead to a sum that is not a number. If one does, it must not reach a result.
inline void check_finite(double sum, const std::string& anchor) {
    if (!std::isfinite(sum)) {
        throw MachineError("the back end gave no finite interference for " + anchor +
                           "; run rikaku selftest, and report this with the scenario");
    }
}

inline void check_finite(const InterferenceSum& sum, const std::string& anchor) {
    check_finite(sum.sum_mw + sum.skipped_mw, anchor);
}

} // namespace rikaku
