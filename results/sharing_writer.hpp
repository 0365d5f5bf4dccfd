#pragma once

#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/sharing_result.hpp"

namespace rikaku {

void write_sharing_group(const hdf5::Object& group, const SharingResult& result);

} // namespace rikaku
