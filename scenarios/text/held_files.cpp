#include "rikaku/scenarios/text/held_files.hpp"

#include "rikaku/kernels/base/errors.hpp"

namespace rikaku {

const HeldFiles::File* HeldFiles::find(const std::filesystem::path& path) const {
    if (const auto found = files_.find(path); found != files_.end()) {
        return &found->second;
    }
    const auto given = files_.find(path.filename());
    return given != files_.end() && !given->second.stamp ? &given->second : nullptr;
}

HeldFiles::Stamp HeldFiles::stamp_of(const std::filesystem::path& path) {
    std::error_code ignored;
    return {std::filesystem::file_size(path, ignored), std::filesystem::last_write_time(path, ignored)};
}

void HeldFiles::refuse_changed() const {
    for (const auto& [path, file] : files_) {
        if (file.stamp && file.stamp != stamp_of(path)) {
            throw InputError(path.string() + ": the file changed while it was being read; run again");
        }
    }
}

} // namespace rikaku
