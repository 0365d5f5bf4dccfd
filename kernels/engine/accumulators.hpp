#pragma once

// The one list of the accumulators. Every back end instantiates its pipeline for each of them.

#include "rikaku/kernels/engine/couplings.hpp"
#include "rikaku/kernels/engine/plain_sum.hpp"
#include "rikaku/kernels/engine/variant_sums.hpp"

#include <variant>

namespace rikaku {

using AnyAccumulator = std::variant<PlainSum, VariantSums, Couplings>;

} // namespace rikaku
