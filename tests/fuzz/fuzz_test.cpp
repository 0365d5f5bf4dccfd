#include "fuzz/targets.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "support/catch.hpp"

namespace rikaku::test {

TEST_CASE("each reader takes its seeds, and reads or refuses a damaged one") {
    Random random(8);
    for (const auto& [name, target] : fuzz_targets()) {
        CAPTURE(name);
        for (const std::string& seed : target.seeds) {
            CHECK_NOTHROW(target.read(seed));
        }
        int refused = 0;
        for (int trial = 0; trial < 60; ++trial) {
            std::string bytes = random.one_of(target.seeds);
            bytes.replace(random.below(bytes.size()), random.below(4), bytes.substr(random.below(bytes.size()), 2));
            CAPTURE(bytes);
            try {
                target.read(bytes);
            } catch (const InputError&) {
                ++refused;
            }
        }
        CHECK(refused > 0);
    }
}

} // namespace rikaku::test
