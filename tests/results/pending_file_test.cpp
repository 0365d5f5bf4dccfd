#include "rikaku/results/pending_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {

TEST_CASE("a pending file replaces its target only when it is committed") {
    const Folder folder;
    const fs::path target = folder.write("out.h5", "earlier");
    fs::permissions(target, fs::perms::owner_read | fs::perms::owner_write);
    fs::create_symlink(target, folder.path() / "link.h5");
    const bool commits = GENERATE(false, true);
    {
        PendingFile pending(folder.path() / "link.h5");
        pending.append("later");
        CHECK(read_bytes(target) == "earlier");
        if (commits) {
            pending.commit();
        }
    }
    CHECK(read_bytes(target) == (commits ? "later" : "earlier"));
    CHECK(fs::is_symlink(folder.path() / "link.h5"));
    CHECK(fs::status(target).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 2);
}

} // namespace rikaku::test
