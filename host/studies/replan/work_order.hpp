#pragma once

#include "rikaku/host/studies/replan/mixtures.hpp"

namespace rikaku {

/// Takes the mixture from the first plan to the second, in steps after each of which every guarded receiver keeps its
/// margin. Each step is a list of hops. It has several only if no single hop can go next.
std::vector<std::vector<int>> order_of_work(Mixtures& mixtures);

} // namespace rikaku
