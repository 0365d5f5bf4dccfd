#include "rikaku/results/checkpoint/checkpoint.hpp"

#include "rikaku/results/pending_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

namespace rikaku {
namespace {

/// The file is this line and then records: a key, a size in 8 bytes, a CRC-32 of those and the contents, the contents.
constexpr std::string_view checkpoint_signature = "rikaku checkpoint ";
constexpr std::size_t record_head_bytes = sizeof(Checkpoint::Key) + sizeof(std::uint64_t) + sizeof(std::uint32_t);
constexpr Checkpoint::Key identity_key{-1, 0};
constexpr Checkpoint::Key temporary_key{-2, 0};
/// The blocks before this record are in format 1.
constexpr Checkpoint::Key migration_key{-3, 0};
/// A killed process loses nothing; a power cut loses at most this much work.
constexpr double seconds_between_syncs = 30;

std::atomic<const Checkpoint*> open_checkpoint = nullptr;

std::string first_line(int version = checkpoint_format_version) {
    return fmt::format("{}{}\n", checkpoint_signature, version);
}

std::uint32_t checksum_of(Checkpoint::Key key, std::string_view contents) {
    const Bytes head = to_bytes(key, std::uint64_t{contents.size()});
    uLong sum = 0;
    for (const std::string_view part : {std::string_view(head), contents}) {
        sum = part.empty() ? sum : crc32_z(sum, reinterpret_cast<const Bytef*>(part.data()), part.size());
    }
    return static_cast<std::uint32_t>(sum);
}

} // namespace

Checkpoint::Descriptor::~Descriptor() { close(number); }

std::filesystem::path Checkpoint::path_for(const std::filesystem::path& output) {
    std::filesystem::path path =
        std::filesystem::is_symlink(output) ? std::filesystem::weakly_canonical(output) : output;
    return path += ".checkpoint";
}

Checkpoint::Checkpoint(std::filesystem::path file) : file_(std::move(file)) {
    lock();
    scan();
    open_checkpoint = this;
}

Checkpoint::~Checkpoint() {
    const Checkpoint* expected = this;
    open_checkpoint.compare_exchange_strong(expected, nullptr);
    if (has_blocks_) {
        fdatasync(descriptor_.number);
    } else {
        unlink(file_.c_str());
    }
}

void Checkpoint::lock() {
    const auto refuse_file = [&](const std::string& cause) { throw Unavailable(file_.string() + ": " + cause); };
    // The holder before may have removed the file between its opening and its locking.
    for (struct stat status{}; status.st_nlink == 0;) {
        close(descriptor_.number);
        descriptor_.number = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor_.number < 0) {
            refuse_file(std::generic_category().message(errno));
        }
        // Some cluster file systems have no locks. Checksums and identity still guard what is read.
        if (flock(descriptor_.number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            refuse_file("another run with the same output is using it");
        }
        if (fstat(descriptor_.number, &status) != 0 || !S_ISREG(status.st_mode)) {
            refuse_file("it is not an ordinary file");
        }
    }
}

void Checkpoint::scan() {
    const std::int64_t size = lseek(descriptor_.number, 0, SEEK_END);
    const Bytes start = read_at(0, std::min<std::size_t>(size, first_line().size()));
    const std::string line = first_line(first_line(1).starts_with(start) ? 1 : checkpoint_format_version);
    has_line_of_format_1_ = start == first_line(1);
    if (!line.starts_with(start)) {
        throw Unavailable(file_.string() + (start.starts_with(checkpoint_signature)
                                                ? ": it was written by a later release"
                                                : ": it is not a checkpoint"));
    }
    end_ = start == line ? std::ssize(line) : 0;
    while (end_ > 0 && size - end_ >= std::int64_t{record_head_bytes}) {
        Key key{};
        Extent extent{end_ + std::int64_t{record_head_bytes}, 0};
        std::uint32_t checksum = 0;
        const Bytes head = read_at(end_, record_head_bytes);
        ByteReader{head}(key, extent.size, checksum);
        if (std::cmp_greater(extent.size, size - extent.offset)) {
            break;
        }
        const Bytes contents = read_at(extent.offset, extent.size);
        if (checksum_of(key, contents) != checksum) {
            break;
        }
        if (key == temporary_key) {
            PendingFile::remove_left_by(contents, std::filesystem::absolute(file_).parent_path());
        }
        found_[key] = extent;
        end_of_format_1_ = key == migration_key ? end_ : end_of_format_1_;
        has_blocks_ = has_blocks_ || key.stage >= 0;
        end_ = extent.offset + std::ssize(contents);
    }
    end_of_format_1_ = has_line_of_format_1_ ? end_ + 1 : end_of_format_1_;
    was_damaged_ = end_ < size;
    truncate(end_);
}

std::optional<Bytes> Checkpoint::identity() const {
    return has(identity_key) ? std::optional(read(identity_key)) : std::nullopt;
}

void Checkpoint::start_afresh(const Bytes& identity) {
    has_blocks_ = false;
    found_.clear();
    has_line_of_format_1_ = false;
    truncate(0);
    sign();
    add(identity_key, identity);
}

void Checkpoint::sign() { add(temporary_key, PendingFile::own_prefix()); }

Bytes Checkpoint::read(Key key) const {
    const Extent extent = found_.at(key);
    return read_at(extent.offset, extent.size);
}

void Checkpoint::append_record(Key key, std::string_view bytes) {
    append((end_ == 0 ? first_line() : "") + to_bytes(key, std::uint64_t{bytes.size()}, checksum_of(key, bytes)));
    append(bytes);
}

/// The file is whole after each step, so a kill between two of them loses nothing.
void Checkpoint::leave_format_1() {
    append_record(migration_key, {});
    const std::string line = first_line();
    const int file = descriptor_.number;
    if (fdatasync(file) != 0 || pwrite(file, line.data(), line.size(), 0) != std::ssize(line) || fdatasync(file) != 0) {
        fail("write");
    }
    has_line_of_format_1_ = false;
}

void Checkpoint::add(Key key, std::string_view bytes) {
    const std::scoped_lock held(mutex_);
    const Stopwatch watch;
    if (has_line_of_format_1_ && key.stage >= 0) {
        leave_format_1();
    }
    append_record(key, bytes);
    has_blocks_ = has_blocks_ || key.stage >= 0;
    if (since_sync_.seconds() >= seconds_between_syncs) {
        if (fdatasync(descriptor_.number) != 0) {
            fail("write");
        }
        since_sync_ = {};
    }
    seconds_ += watch.seconds();
}

void Checkpoint::discard() { has_blocks_ = false; }

bool Checkpoint::save_open() noexcept {
    const Checkpoint* const checkpoint = open_checkpoint;
    if (checkpoint == nullptr) {
        return false;
    }
    if (checkpoint->has_blocks_) {
        return fdatasync(checkpoint->descriptor_.number) == 0;
    }
    unlink(checkpoint->file_.c_str());
    return false;
}

Bytes Checkpoint::read_at(std::int64_t offset, std::size_t size) const {
    Bytes bytes(size, '\0');
    for (std::int64_t done = 0; done < std::ssize(bytes);) {
        errno = EIO;
        const ssize_t count = pread(descriptor_.number, &bytes[done], size - done, offset + done);
        if (count <= 0 && errno != EINTR) {
            fail("read");
        }
        done += std::max<ssize_t>(count, 0);
    }
    return bytes;
}

void Checkpoint::append(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = pwrite(descriptor_.number, bytes.data(), bytes.size(), end_);
        if (count < 0 && errno != EINTR) {
            fail("write");
        }
        bytes.remove_prefix(std::max<ssize_t>(count, 0));
        end_ += std::max<ssize_t>(count, 0);
    }
}

void Checkpoint::truncate(std::int64_t size) {
    if (ftruncate(descriptor_.number, size) != 0) {
        fail("write");
    }
    end_ = size;
}

void Checkpoint::fail(const char* doing) const {
    throw MachineError(fmt::format("{}: cannot {} the checkpoint: {}; once that is mended, --resume goes on from there",
                                   file_.string(), doing, std::generic_category().message(errno)));
}

} // namespace rikaku
