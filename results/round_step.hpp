#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
inline double round_step(double least) {
    const double decade = std::pow(10.0, floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (factor * decade >= least) {
            return factor * decade;
        }
    }
    return 10 * decade;
}

} // namespace rikaku
