#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ptx {

/// The machine that the stand-in pretends to be. docs/testing.md lists the environment variables.
struct Settings {
    int devices;
    std::size_t device_bytes;
    std::vector<std::int64_t> busy_devices;
    std::int64_t faulty_launch; ///< Counted from 1; 0 for none.
    int driver_version;
    bool reverses_order;
    bool seeks_races;
    std::string statistics_file;
    std::string ledger_file;
};

/// A variable that holds something other than its numbers ends the process with status 2.
const Settings& settings();

/// Prints the message, and ends the process with status 2.
[[noreturn]] void refuse_setting(const std::string& message);

} // namespace ptx
