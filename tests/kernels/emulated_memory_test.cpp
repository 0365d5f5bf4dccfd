#include "rikaku/kernels/backends/device/emulated_memory.hpp"
#include "rikaku/kernels/base/span.hpp"
#include "support/catch.hpp"

#include <vector>

namespace rikaku::test {

TEST_CASE("the emulated back end refuses a host pointer anywhere in a kernel's arguments") {
    struct Arguments {
        char before = 0;
        struct {
            double number = 0;
            Span<const float> values;
        } nested;
    };
    const std::vector<float> on_host(8);
    void* const on_device = device::allocate_emulated(8 * sizeof(float));
    const Arguments uploaded{0, {0, {static_cast<const float*>(on_device), 8}}};

    CHECK_NOTHROW(device::check_uploaded(Arguments{}));
    CHECK_NOTHROW(device::check_uploaded(uploaded));
    CHECK_THROWS_AS(device::check_uploaded(Arguments{0, {0, span_of(on_host)}}), std::logic_error);
    device::free_emulated(on_device);
    CHECK_THROWS_AS(device::check_uploaded(uploaded), std::logic_error);
}

} // namespace rikaku::test
