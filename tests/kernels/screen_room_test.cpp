#include "rikaku/kernels/backends/device/select_kernels.hpp"
#include "support/catch.hpp"
#include "support/scene.hpp"

namespace rikaku::test {
namespace {

template <class T>
Span<T> writable(std::vector<T>& values) {
    return {values.data(), static_cast<std::uint32_t>(values.size())};
}

} // namespace

TEST_CASE("the device's screen stays within the room that was counted, and stops at another count") {
    const Scene scene = random_scene(3, 40);
    const Network network = scene.network();
    std::vector<int> counts(1);
    std::vector<AnchorOutline> outlines(1);
    device::CountCandidates{network.view(), writable(outlines), writable(counts)}(0);
    REQUIRE(counts[0] > 2);
    const int error = GENERATE(-2, 0, 2);
    const std::vector<int> starts{0, counts[0] + error};
    std::vector<device::Progress> progress(1);
    std::vector<float> bounds_mw(counts[0] + 4);
    std::vector<int> peers(bounds_mw.size(), -1);
    const device::Screen screen{{network.view(), 0, 1, span_of(outlines), span_of(starts), writable(progress),
                                 writable(bounds_mw), writable(peers)}};
    if (error == 0) {
        screen(Solo(), 0);
        CHECK(std::ranges::find(peers, -1) - peers.begin() == counts[0]);
    } else {
        CHECK_THROWS(screen(Solo(), 0));
        CHECK(std::ranges::find(peers, -1) - peers.begin() <= counts[0] + min(0, error));
    }
}

} // namespace rikaku::test
