#pragma once

#include "rikaku/host/runtime/session.hpp"

namespace rikaku {

/// Looks beyond the scenario's scope for pairs that could still matter, between these rows' transmitters and those
/// rows' receivers, and warns of them when the study ends. Of a large network it tries only a sample of the receivers.
void warn_of_scope(Session& session, Range transmitters, Range receivers);

} // namespace rikaku
