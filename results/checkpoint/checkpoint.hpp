#pragma once

#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/results/checkpoint/bytes.hpp"

#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>

namespace rikaku {

inline constexpr int checkpoint_format_version = 2;

/// A study's finished blocks, in a file that only ever grows by records with a checksum each. Whatever follows a record
/// that is cut short or damaged is ignored. One process at a time holds the file.
class Checkpoint {
public:
    struct Key {
        std::int32_t stage;
        std::int32_t block;

        auto operator<=>(const Key&) const = default;
    };

    /// Why a file cannot be held; a study can do without it.
    class Unavailable : public InputError {
    public:
        using InputError::InputError;
    };

    static std::filesystem::path path_for(const std::filesystem::path& output);

    /// Takes the file, and removes the temporary files that a killed holder left beside it. Throws Unavailable.
    explicit Checkpoint(std::filesystem::path file);
    Checkpoint(const Checkpoint&) = delete;
    Checkpoint(Checkpoint&&) = delete;
    Checkpoint& operator=(const Checkpoint&) = delete;
    Checkpoint& operator=(Checkpoint&&) = delete;
    /// A file without blocks is removed.
    ~Checkpoint();

    const std::filesystem::path& path() const { return file_; }
    bool has_blocks() const { return has_blocks_; }
    /// Whether it had to drop the end of the file.
    bool was_damaged() const { return was_damaged_; }

    /// Lets the next holder remove the temporary files of this one, should it be killed.
    void sign();

    /// What its blocks were computed from, as given to `start_afresh`.
    std::optional<Bytes> identity() const;
    void start_afresh(const Bytes& identity);

    /// Of the blocks that were there when it was taken.
    bool has(Key key) const { return found_.contains(key); }
    Bytes read(Key key) const;
    /// Whether that block was written in format 1, and so is not a `Record` yet.
    bool is_in_format_1(Key key) const { return found_.at(key).offset < end_of_format_1_; }
    bool began_in_format_1() const { return end_of_format_1_ > 0; }
    /// Threads may add at once. Throws MachineError if the disk is full.
    void add(Key key, std::string_view bytes);

    /// Deletes the checkpoint. Call it only after the result file is complete.
    void discard();
    /// The time that writing has taken.
    double seconds() const { return seconds_; }

    /// For a signal handler: gets the open checkpoint onto the disk, or removes it if it is empty. Gives whether there
    /// is one to resume from.
    static bool save_open() noexcept;

private:
    struct Extent {
        std::int64_t offset;
        std::uint64_t size;
    };

    void lock();
    void scan();
    void leave_format_1();
    void append_record(Key key, std::string_view bytes);
    Bytes read_at(std::int64_t offset, std::size_t size) const;
    void append(std::string_view bytes);
    void truncate(std::int64_t size);
    [[noreturn]] void fail(const char* doing) const;

    struct Descriptor {
        Descriptor() = default;
        Descriptor(const Descriptor&) = delete;
        Descriptor(Descriptor&&) = delete;
        Descriptor& operator=(const Descriptor&) = delete;
        Descriptor& operator=(Descriptor&&) = delete;
        ~Descriptor();

        int number = -1;
    };

    std::filesystem::path file_;
    Descriptor descriptor_;
    std::map<Key, Extent> found_;
    std::atomic<bool> has_blocks_ = false;
    bool was_damaged_ = false;
    std::mutex mutex_;
    std::int64_t end_ = 0;
    bool has_line_of_format_1_ = false;
    std::int64_t end_of_format_1_ = 0;
    Stopwatch since_sync_;
    double seconds_ = 0;
};

} // namespace rikaku
