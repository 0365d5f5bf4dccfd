#include "rikaku/kernels/base/random.hpp"
#include "rikaku/results/checkpoint/record.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"

namespace rikaku::test {
namespace {

constexpr RecordKind levels_kind{"levels", 1};

struct Level {
    int row = 0;
    double dbm = 0;
};

void describe(Fields& fields, const Level& level) {
    fields("row", level.row);
    fields("dbm", level.dbm);
}

/// The same columns in a struct that has since been given another order, and a member that is not stored.
struct RearrangedLevel {
    double dbm = 0;
    char scratch = 0;
    int row = 0;
};

void describe(Fields& fields, const RearrangedLevel& level) {
    fields("dbm", level.dbm);
    fields("row", level.row);
}

Bytes levels_bytes(const std::vector<Level>& levels) { return Record().put("levels", levels).bytes(levels_kind); }

} // namespace

TEST_CASE("a record is read by the names of its columns, whatever the struct's layout") {
    CHECK(rc::check([] {
        Random random(any_seed());
        std::vector<Level> levels(random.below(20));
        std::ranges::generate(levels, [&] { return Level{random.below(1000), random.between(-200, 0)}; });
        const auto read = Record(levels_bytes(levels), levels_kind).get<RearrangedLevel>("levels");
        RC_ASSERT(std::ranges::equal(
            levels, read, [](const Level& a, const RearrangedLevel& b) { return a.row == b.row && a.dbm == b.dbm; }));
    }));
}

TEST_CASE("a record of another kind, version, type or length is refused") {
    const Bytes bytes = levels_bytes({{1, -80}, {2, -90}});
    CHECK_THROWS_AS(Record(bytes, {"sums", 1}), InputError);
    CHECK_THROWS_AS(Record(bytes, {"levels", 2}), InputError);
    const Record record(bytes, levels_kind);
    CHECK_THROWS_AS(record.get<Level>("other levels"), InputError);
    CHECK_THROWS_AS(record.get<Level>("levels", 3), InputError);
    CHECK_THROWS_AS(Record().put("numbers", std::vector<int>{1}).get<float>("numbers"), InputError);
    for (std::size_t size = 0; size < bytes.size(); ++size) {
        CHECK_THROWS_AS(Record(bytes.substr(0, size), levels_kind).get<Level>("levels"), InputError);
    }
}

} // namespace rikaku::test
