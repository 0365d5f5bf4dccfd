#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace rikaku {

struct ImportedLinks {
    std::string table; ///< A link table, as CSV.
    std::size_t links = 0;
    std::size_t paths = 0;                                   ///< In the register.
    std::size_t paths_kept = 0;                              ///< Those with at least one link.
    std::map<std::string, std::size_t> paths_left_out;       ///< By reason.
    std::map<std::string, std::size_t> frequencies_left_out; ///< By reason, on paths that were otherwise sound.
    std::size_t modes_merged = 0; ///< Records that repeat a path's frequency for another modulation.
    std::size_t damaged_records = 0;
    std::vector<std::string> warnings;
};

/// One link for each frequency of each active point-to-point path in the FCC's archive of microwave licences.
/// Throws InputError.
ImportedLinks import_fcc_uls(const std::filesystem::path& archive);

} // namespace rikaku
