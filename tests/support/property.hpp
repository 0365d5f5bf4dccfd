#pragma once

#include <rapidcheck.h>

#include <cstdint>

namespace rikaku::test {

/// A seed for one case of a property. RapidCheck prints it if the case fails.
inline std::uint64_t any_seed() {
    return *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
}

} // namespace rikaku::test
