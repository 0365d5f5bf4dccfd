#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace rikaku {

/// The texts that a study has read, or was given in place of files. Whoever reads one again gets the same text,
/// whatever has become of the file.
class HeldFiles {
public:
    /// A file's size, and when it was last written.
    using Stamp = std::pair<std::uintmax_t, std::filesystem::file_time_type>;

    struct File {
        std::shared_ptr<const std::string> text;
        bool is_sheet = false;
        std::optional<Stamp> stamp; ///< From just before it was read. A text that was given has none.
    };

    /// A file of that name, in any folder, will have this text.
    void give(const std::string& name, std::string text) {
        files_[name] = {std::make_shared<std::string>(std::move(text))};
    }
    void keep(const std::filesystem::path& path, File file) { files_[path] = std::move(file); }
    /// Forgets a file that was read, so that it is read anew.
    void forget(const std::filesystem::path& path) { files_.erase(path); }

    /// Null if it is not held.
    const File* find(const std::filesystem::path& path) const;
    bool is_given(const std::filesystem::path& path) const { return find(path) != nullptr && !find(path)->stamp; }

    static Stamp stamp_of(const std::filesystem::path& path);
    /// Throws InputError if a file is no longer as it was read.
    void refuse_changed() const;

private:
    std::map<std::filesystem::path, File> files_;
};

} // namespace rikaku
