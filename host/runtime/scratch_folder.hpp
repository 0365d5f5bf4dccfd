#pragma once

#include "rikaku/kernels/base/errors.hpp"

#include <cstdlib>
#include <filesystem>
#include <string>

namespace rikaku {

/// A new folder among the system's temporary files, removed with all in it at the end of its scope.
class ScratchFolder {
public:
    ScratchFolder() {
        std::string name = (std::filesystem::temp_directory_path() / "rikaku-XXXXXX").string();
        if (mkdtemp(name.data()) == nullptr) {
            throw MachineError(name + ": cannot make a temporary folder; point TMPDIR at a writable one");
        }
        path_ = name;
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder(ScratchFolder&&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ScratchFolder& operator=(ScratchFolder&&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

} // namespace rikaku
