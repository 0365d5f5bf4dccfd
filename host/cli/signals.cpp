#include "rikaku/host/cli/signals.hpp"

#include "rikaku/results/checkpoint/checkpoint.hpp"
#include "rikaku/results/pending_file.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace rikaku::cli {
namespace {

enum class Interrupt : std::uint8_t { ends, deferred, received };

std::atomic<Interrupt> interrupt = Interrupt::ends;

extern "C" void end_without_litter(int signal) {
    if (Interrupt expected = Interrupt::deferred;
        signal == SIGINT && interrupt.compare_exchange_strong(expected, Interrupt::received)) {
        return;
    }
    PendingFile::remove_unfinished();
    if (Checkpoint::save_open()) {
        constexpr std::string_view words = "\nStopped. The finished blocks are saved; add --resume to go on.\n";
        [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, words.data(), words.size());
    }
    static_cast<void>(std::signal(signal, SIG_DFL));
    static_cast<void>(std::raise(signal));
}

} // namespace

void handle_signals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        if (std::signal(signal, end_without_litter) == SIG_IGN) {
            static_cast<void>(std::signal(signal, SIG_IGN)); // As under nohup.
        }
    }
    // A limit on file size then shows as a failed write, like a full disk.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

void defer_interrupt() { interrupt = Interrupt::deferred; }

bool is_interrupted() { return interrupt == Interrupt::received; }

} // namespace rikaku::cli
