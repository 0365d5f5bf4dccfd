#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace rikaku {

/// A file that is written under a temporary name beside its target, and takes the target's place only
/// when it is whole. Until then, whatever stands at the target is untouched.
class PendingFile {
public:
    /// Throws InputError if the target cannot be written, and MachineError if the disk is full.
    explicit PendingFile(const std::filesystem::path& target);
    PendingFile(const PendingFile&) = delete;
    PendingFile(PendingFile&&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    PendingFile& operator=(PendingFile&&) = delete;
    ~PendingFile();

    /// Where to write.
    const std::filesystem::path& path() const { return temporary_; }
    void append(std::string_view bytes);
    /// Makes what was appended visible to other machines, without giving it the target's name.
    void publish();
    /// Lets the disk begin with what is written so far, so that `commit` has less to wait for.
    void start_flush() const;
    void commit();

    /// How the names of this process's temporary files begin, and no other's.
    static const std::string& own_prefix();
    /// Removes the temporary files in a folder that the process with this prefix left.
    static void remove_left_by(const std::string& prefix, const std::filesystem::path& folder);
    /// For a signal handler: removes the temporary files.
    static void remove_unfinished() noexcept;

private:
    [[noreturn]] void fail() const;

    std::filesystem::path target_;
    std::filesystem::path temporary_;
    int descriptor_ = -1;
};

/// Throws as `PendingFile` would, so that a long job need not run before its output is refused.
void check_writable(const std::filesystem::path& target);

/// On the disk that `target` would be on. A file system that cannot tell gives the greatest number.
std::uintmax_t free_bytes_beside(const std::filesystem::path& target);

void write_whole_file(const std::filesystem::path& target, std::string_view bytes);

} // namespace rikaku
