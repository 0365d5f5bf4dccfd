#include "rikaku/kernels/backends/device/executors.hpp"
#include "support/catch.hpp"
#include "support/scene.hpp"

namespace rikaku::test {
namespace {

struct OneLane {
    static constexpr int size = 1;

    static void each(const std::function<void(int)>& per_lane) { per_lane(0); }
};

template <class T>
Span<T> writable(std::vector<T>& values) {
    return {values.data(), static_cast<std::uint32_t>(values.size())};
}

} // namespace

TEST_CASE("the device's screen stays within the room that was counted, and reports another count") {
    const Scene scene = random_scene(3, 40);
    const Network network = scene.network();
    std::vector<int> counts(1);
    device::CountCandidates{network.view(), writable(counts)}(0);
    REQUIRE(counts[0] > 2);
    const int error = GENERATE(-2, 0, 2);
    const std::vector<int> offsets{0, counts[0] + error};
    std::vector<device::CandidateKey> keys(counts[0] + 4);
    std::vector<int> others(keys.size(), -1);
    std::vector<int> has_miscounted{0};
    device::Screen{network.view(), 0, span_of(offsets), writable(keys), writable(others), writable(has_miscounted)}(
        OneLane{}, 0);
    CHECK(std::ranges::find(others, -1) - others.begin() == counts[0] + min(0, error));
    CHECK((has_miscounted[0] != 0) == (error != 0));
}

} // namespace rikaku::test
