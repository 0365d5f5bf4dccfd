#include "rikaku/results/pending_file.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <random>
#include <utility>

namespace rikaku {
namespace {

namespace fs = std::filesystem;

/// For the signal handler. One that finds no free place here is not removed by it.
std::array<std::atomic<const char*>, 8> open_temporaries{};

void replace_temporary(const char* from, const char* to) {
    for (std::atomic<const char*>& place : open_temporaries) {
        if (const char* expected = from; place.compare_exchange_strong(expected, to)) {
            return;
        }
    }
}

[[noreturn]] void refuse(const fs::path& target, const std::string& reason) {
    throw InputError(
        fmt::format("{}: cannot write the output there: {}; choose another path", target.string(), reason));
}

} // namespace

PendingFile::PendingFile(const fs::path& target) : target_(target) {
    std::error_code error;
    const fs::file_status status = fs::status(target, error);
    if (fs::exists(status)) {
        if (!fs::is_regular_file(status)) {
            refuse(target, fs::is_directory(status) ? "it is a folder" : "it is not an ordinary file");
        }
        if (access(target.c_str(), W_OK) != 0) {
            refuse(target, std::generic_category().message(errno));
        }
        target_ = fs::canonical(target); // A link is kept, and the file behind it replaced.
    } else if (!target.has_filename() || error == std::errc::filename_too_long) {
        refuse(target, "it is not a possible file name");
    }
    temporary_ = target_.parent_path() / fmt::format("{}{:08x}.part", own_prefix(), std::random_device()());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
        if (errno == ENOSPC || errno == EDQUOT) {
            fail();
        }
        refuse(target, errno == ENOENT ? "its folder does not exist or takes no files"
                                       : std::generic_category().message(errno));
    }
    if (fs::exists(status)) {
        fchmod(descriptor_, static_cast<mode_t>(status.permissions()));
    }
    replace_temporary(nullptr, temporary_.c_str());
}

PendingFile::~PendingFile() {
    replace_temporary(temporary_.c_str(), nullptr);
    close(descriptor_);
    unlink(temporary_.c_str());
}

void PendingFile::append(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            fail();
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

void PendingFile::publish() {
    // A network file system sends a file on when it is closed.
    if (close(std::exchange(descriptor_, -1)) != 0) {
        fail();
    }
}

void PendingFile::start_flush() const {
    sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE); // Only advice: `commit` finds any failure.
}

void PendingFile::commit() {
    // A library may have put a new file in place of the one that was opened.
    close(descriptor_);
    descriptor_ = open(temporary_.c_str(), O_RDONLY | O_CLOEXEC);
    if (fsync(descriptor_) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) {
        fail();
    }
}

const std::string& PendingFile::own_prefix() {
    // Machines that share a folder can have the same process numbers.
    static const std::string prefix = fmt::format(".rikaku-{}-{:08x}-", getpid(), std::random_device()());
    return prefix;
}

void PendingFile::remove_left_by(const std::string& prefix, const fs::path& folder) {
    if (prefix == own_prefix() || !prefix.starts_with(".rikaku-")) {
        return;
    }
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (entry.path().filename().string().starts_with(prefix) && entry.path().extension() == ".part") {
            fs::remove(entry.path(), ignored);
        }
    }
}

void PendingFile::remove_unfinished() noexcept {
    for (const std::atomic<const char*>& place : open_temporaries) {
        if (const char* const path = place) {
            unlink(path);
        }
    }
}

void PendingFile::fail() const {
    throw MachineError(
        fmt::format("{}: cannot write the output: {}", target_.string(), std::generic_category().message(errno)));
}

void check_writable(const fs::path& target) { const PendingFile trial(target); }

std::uintmax_t free_bytes_beside(const std::filesystem::path& target) {
    std::error_code ignored;
    return std::filesystem::space(std::filesystem::absolute(target).parent_path(), ignored).available;
}

void write_whole_file(const fs::path& target, std::string_view bytes) {
    PendingFile file(target);
    file.append(bytes);
    file.commit();
}

} // namespace rikaku
