#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace rikaku::test {

/// One reader under test. It may throw InputError; anything else is a finding.
struct FuzzTarget {
    std::function<void(const std::string& bytes)> read;
    std::vector<std::string> seeds; ///< Each is read without a fault.
};

const std::map<std::string, FuzzTarget>& fuzz_targets();

} // namespace rikaku::test
