#pragma once

#include "rikaku/host/cli/command.hpp"

namespace rikaku::cli {

/// Throws InputError if the two names are of one file.
void refuse_to_replace(const std::string& input, const std::string& output);

void add_import_command(CLI::App& app, Commands& commands);

} // namespace rikaku::cli
