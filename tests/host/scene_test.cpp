#include "rikaku/rikaku.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {

TEST_CASE("one header gives a program a scene, which takes an edit and takes it back") {
    const Folder folder;
    const fs::path file = write_demo(folder.path(), {1, 300});
    const StudyOptions options{.backend = "cpu", .overrides = {"map=[]"}};
    rikaku::Scene scene(load_scenario(file, options.overrides), options);
    const std::vector<Standing> before = scene.standings();
    const Standing worst = std::ranges::min(before, {}, &Standing::margin_db);
    REQUIRE(worst.fails());

    const EditOutcome outcome =
        scene.apply({.remove = {worst.strongest_interferer}, .set = {{worst.id, {{"power_dbm", "60"}}}}});
    CHECK(std::ranges::count(outcome.newly_passing, worst.id) == 1);
    CHECK(outcome.evaluated < 150);
    StudyOptions edited = options;
    edited.overrides.push_back("links=" + folder.write("edited.csv", scene.table()).string());
    const RunResult fresh = run_scenario(file, std::nullopt, edited);
    const RunResult own = scene.result();
    REQUIRE(own.receivers.size() == before.size() - 1);
    for (std::size_t row = 0; row < own.receivers.size(); ++row) {
        CHECK(own.receivers[row].id == fresh.receivers.at(row).id);
        CHECK_THAT(min(20.0, own.receivers[row].margin_db), near(min(20.0, fresh.receivers[row].margin_db), 0.05));
    }

    CHECK_THROWS_AS(scene.apply({.changes = {{.system = "no such system"}}}), InputError);
    CHECK_THROWS_AS(scene.apply({.changes = {{.power_dbm = unread}}}), InputError);
    CHECK(scene.undo().newly_failing.size() >= outcome.newly_passing.size());
    CHECK(scene.edit_count() == 0);
    CHECK(std::ranges::equal(scene.standings(), before, {}, &Standing::margin_floor_db, &Standing::margin_floor_db));
}

} // namespace rikaku::test
