#pragma once

#include <stdexcept>

namespace rikaku {

/// The user's files or flags are at fault. The command exits with status 2.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The disk, the memory or a device failed. The command exits with status 3.
class MachineError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace rikaku
