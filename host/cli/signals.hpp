#pragma once

namespace rikaku::cli {

/// A signal that ends the process first removes any unfinished file, and saves the checkpoint.
void handle_signals();

/// From now on, the first SIGINT only makes `is_interrupted` true. A second one ends the process.
void defer_interrupt();
bool is_interrupted();

} // namespace rikaku::cli
