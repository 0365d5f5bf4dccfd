#pragma once

#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/limits.hpp"

#include <filesystem>

namespace rikaku {

/// A file's text as UTF-8 with line feeds. Text that is not Unicode is taken to be in `code_page` or, if that is empty
/// and with a warning, in Shift_JIS or Windows-1252. Throws InputError if it is not text, or is past a limit.
std::string read_text_file(const std::filesystem::path& file, const limit::FileSize& most, Faults& faults,
                           const std::string& code_page = {});

/// Up to `count` bytes; none if the file cannot be read.
std::string first_bytes(const std::filesystem::path& file, std::size_t count);

bool is_known_code_page(const std::string& name);
bool is_utf8(std::string_view bytes);

/// A path that a user wrote, which may have Windows' backslashes.
std::filesystem::path path_in(const std::filesystem::path& folder, std::string name);

} // namespace rikaku
