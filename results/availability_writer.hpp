#pragma once

#include "rikaku/results/run_result.hpp"
#include "rikaku/results/table_writer.hpp"

namespace rikaku {

/// The margins in rain, which protected stations have too.
void add_rain_margins(const TableWriter<ReceiverResult>& table);

/// The links' outages by rain and by multipath, as far as the study has them.
void add_outages(const TableWriter<ReceiverResult>& links, const RunResult& result);

/// The group "modulations", if any link's system lists some.
void write_modulations(const hdf5::Object& root, const RunResult& result);

} // namespace rikaku
