#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace rikaku {

/// A zip file. It is refused with an InputError if it is damaged or past the limits in docs/limits.md.
class Archive {
public:
    explicit Archive(const std::filesystem::path& file);

    const std::string& file() const { return file_; }
    const std::vector<std::string>& members() const { return members_; }
    /// Whether that much could honestly come from an archive of this size.
    bool could_hold(std::uint64_t bytes) const;

    /// Gives a member to `take` piece by piece, for as long as that returns true.
    void read(const std::string& member, const std::function<bool(std::string_view)>& take) const;

private:
    [[noreturn]] void refuse(const std::string& problem) const;

    std::string file_;
    std::uint64_t packed_bytes_ = 0;
    std::shared_ptr<zip> zip_;
    std::vector<std::string> members_;
};

/// The bytes of a zip file with these names and contents.
std::string zipped(const std::vector<std::pair<std::string, std::string>>& members);

} // namespace rikaku
