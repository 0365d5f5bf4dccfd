#include "rikaku/host/runtime/study_options.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

namespace rikaku {

std::string version() { return RIKAKU_VERSION; }

void with_threads(int threads, const std::function<void()>& work) {
    if (threads <= 0) {
        work();
        return;
    }
    // The arena sets the limit. oneTBB gives it no more threads than there are cores unless it is told to.
    std::optional<tbb::global_control> more;
    if (threads > tbb::info::default_concurrency()) {
        more.emplace(tbb::global_control::max_allowed_parallelism, threads);
    }
    tbb::task_arena(threads).execute(work);
}

} // namespace rikaku
