#pragma once

#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/whatif_result.hpp"

namespace rikaku {

/// The table /whatif, with one entry for each variant.
void write_variant_summary(const hdf5::Object& root, const WhatIfResult& result);

/// One group of /variants, but for its maps.
void write_variant(const hdf5::Object& group, const WhatIfResult& result, const VariantResult& variant);

} // namespace rikaku
