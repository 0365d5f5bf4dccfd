#pragma once

#include "rikaku/results/whatif_result.hpp"

namespace rikaku {

Summary summary_of_whatif(const WhatIfResult& result);

} // namespace rikaku
