#include "rikaku/host/runtime/ranks.hpp"

namespace rikaku {

std::unique_ptr<Ranks> make_mpi_ranks() { return nullptr; }

} // namespace rikaku
