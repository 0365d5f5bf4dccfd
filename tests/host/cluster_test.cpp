#include "rikaku/host/runtime/backend.hpp"
#include "rikaku/host/runtime/cores.hpp"
#include "rikaku/host/runtime/dealer.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "support/catch.hpp"

#include <numeric>

namespace rikaku {
namespace {

std::vector<int> numbers_below(int count) {
    std::vector<int> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

TEST_CASE("The ranks of a node take its GPUs in turn") {
    const auto taken = [](int rank, int ranks, int devices, int most = 0) {
        return DeviceChoice{most, {rank, ranks}}.among(devices);
    };
    CHECK(taken(0, 1, 4) == std::vector{0, 1, 2, 3});
    CHECK(taken(0, 1, 4, 2) == std::vector{0, 1});
    CHECK(taken(2, 4, 4) == std::vector{2});
    CHECK(taken(1, 2, 5) == std::vector{1, 3});
    CHECK(taken(5, 8, 2) == std::vector{1});
}

TEST_CASE("A GPU's memory is divided among just the ranks that take it") {
    for (int ranks = 1; ranks <= 9; ++ranks) {
        for (int devices = 1; devices <= 5; ++devices) {
            std::vector<int> takers(devices);
            for (int rank = 0; rank < ranks; ++rank) {
                std::ranges::for_each(DeviceChoice{0, {rank, ranks}}.among(devices),
                                      [&](int device) { ++takers[device]; });
            }
            for (int device = 0; device < devices; ++device) {
                CHECK(DeviceChoice{0, {0, ranks}}.ranks_on(device, devices) == takers[device]);
            }
        }
    }
}

TEST_CASE("Ranks that are bound to few of a node's cores draw a warning") {
    CHECK_THAT(idle_cores_warning({2, 2, 64}, 1).value_or(Finding()).text(), test::contains("2 of its 64 cores"));
    CHECK(idle_cores_warning({2, 2, 64}, 32));
    CHECK(idle_cores_warning({4, 32, 64}, 0));
    CHECK(!idle_cores_warning({4, 48, 64}, 12));
    CHECK(!idle_cores_warning({2, 16, 64}, 2));
}

TEST_CASE("Each rank begins with a stretch of its own, and then takes the far half of another's") {
    Dealer dealer(numbers_below(12), 3);
    CHECK(dealer.next(2) == 8);
    CHECK(dealer.next(0) == 0);
    CHECK(dealer.next(0) == 1);
    CHECK(dealer.next(0) == 2);
    CHECK(dealer.next(0) == 3);
    CHECK(dealer.next(0) == 6);
    CHECK(dealer.next(1) == 4);
}

TEST_CASE("Every block is dealt once, whoever asks") {
    Random random(7);
    for (int trial = 0; trial < 300; ++trial) {
        const std::vector<int> blocks = numbers_below(random.below(40));
        Dealer dealer(blocks, 1 + random.below(6));
        std::vector<int> dealt;
        while (const std::optional<int> block = dealer.next(random.below(6))) {
            dealt.push_back(*block);
        }
        std::ranges::sort(dealt);
        REQUIRE(dealt == blocks);
    }
}

} // namespace
} // namespace rikaku
