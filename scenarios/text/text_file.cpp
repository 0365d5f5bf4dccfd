#include "rikaku/scenarios/text/text_file.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>
#include <numeric>

namespace rikaku {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// Goes through a file without holding it, so that one past the limits costs no memory.
void check_lines(const fs::path& file) {
    std::ifstream stream(file, std::ios::binary);
    std::string buffer(limit::line_bytes / 4, '\0');
    std::size_t feeds = 0;
    std::size_t returns = 0;
    std::size_t open_bytes = 0;
    while (stream.read(buffer.data(), std::ssize(buffer)).gcount() > 0) {
        const std::string_view piece(buffer.data(), stream.gcount());
        const std::size_t first_end = std::min(piece.find_first_of("\r\n"), piece.size());
        if (open_bytes + first_end > limit::line_bytes) {
            throw InputError(fmt::format("{}:{}: the line is longer than the limit of {} MiB; is this the right file?",
                                         file.string(), std::max(feeds, returns) + 1, limit::line_bytes >> 20U));
        }
        open_bytes =
            first_end == piece.size() ? open_bytes + piece.size() : piece.size() - 1 - piece.find_last_of("\r\n");
        feeds += std::ranges::count(piece, '\n');
        returns += std::ranges::count(piece, '\r');
        if (std::max(feeds, returns) > limit::lines) {
            throw InputError(
                fmt::format("{}: the file has more lines than the limit of {}; split it", file.string(), limit::lines));
        }
    }
}

std::string read_bytes(const fs::path& file, const limit::FileSize& most) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(file, error);
    if (error) {
        throw InputError(fmt::format("{}: cannot read the file: {}", file.string(), error.message()));
    }
    if (size > most.bytes()) {
        throw InputError(fmt::format("{}: the file has {} MiB, and the limit for {} is {} MiB", file.string(),
                                     ((size - 1) >> 20U) + 1, most.kind, most.mib));
    }
    if (size > limit::line_bytes) {
        check_lines(file);
    }
    std::string bytes(size, '\0');
    if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) {
        throw InputError(
            fmt::format("{}: cannot read the file: {}", file.string(), std::generic_category().message(errno)));
    }
    return bytes;
}

struct Decoded {
    std::string text; ///< As far as it could be read.
    bool is_whole = false;
};

Decoded decoded_as(const std::string& encoding, std::string_view bytes) {
    iconv_t opened = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return {};
    }
    const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
    std::string text;
    text.reserve(bytes.size());
    std::array<char, 4096> buffer{};
    char* from = const_cast<char*>(bytes.data()); // iconv only reads it.
    std::size_t from_left = bytes.size();
    for (std::size_t written = 1; from_left > 0 && written > 0;) {
        char* to = buffer.data();
        std::size_t to_left = buffer.size();
        iconv(opened, &from, &from_left, &to, &to_left);
        written = buffer.size() - to_left;
        text.append(buffer.data(), written);
    }
    return {std::move(text), from_left == 0};
}

/// The name of a Unicode encoding that the first bytes give away, by a mark or by the zeros in wide letters.
std::string marked_encoding(std::string_view bytes) {
    if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4))) {
        return "UTF-32LE";
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return bytes.front() == '\xFF' ? "UTF-16LE" : "UTF-16BE";
    }
    const std::string_view start = bytes.substr(0, 2000);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < start.size(); ++i) {
        zeros[i % 2] += start[i] == '\0' ? 1 : 0;
    }
    if (8 * std::max(zeros[0], zeros[1]) > start.size()) {
        return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return bytes.starts_with(utf8_mark) ? "UTF-8" : "";
}

bool begins_wide_letter(char byte) { return static_cast<unsigned char>(byte) >= 0xC0; }

/// Western text that is read as Shift_JIS has lone ideographs among Latin letters. Japanese has them in runs, or
/// after a digit, as in 35度.
bool looks_japanese(std::string_view text) {
    int balance = 0;
    for (std::size_t at = 0; at + 2 < text.size(); ++at) {
        if (begins_wide_letter(text[at])) {
            const bool is_in_run =
                (at > 0 && !is_ascii(text[at - 1])) || (at + 3 < text.size() && !is_ascii(text[at + 3]));
            const bool is_ideograph = text[at] != '\xEF' && text[at] != '\xEE';
            balance += is_in_run || (is_ideograph && at > 0 && is_digit(text[at - 1])) ? 1 : -1;
        }
    }
    return balance > 0;
}

std::size_t line_at(std::string_view text, std::size_t at) { return std::ranges::count(text.substr(0, at), '\n') + 1; }

Decoded guessed(const fs::path& file, std::string_view bytes, Faults& faults) {
    Decoded japanese = decoded_as("CP932", bytes);
    Decoded western = decoded_as("CP1252", bytes);
    const bool is_japanese = (!western.is_whole && japanese.is_whole) || looks_japanese(japanese.text);
    // Western letters hardly ever stand side by side as the bytes of UTF-8 do, so that is UTF-8 with a stray byte.
    const auto is_accent = [](char first, char next) {
        return first == '\xC3' && !is_ascii(next) && !begins_wide_letter(next);
    };
    if (!is_japanese && std::ranges::adjacent_find(bytes, is_accent) != bytes.end()) {
        return decoded_as("UTF-8", bytes);
    }
    Decoded& chosen = is_japanese ? japanese : western;
    const std::string_view text = chosen.text;
    const auto first = static_cast<std::size_t>(std::ranges::find_if_not(text, is_ascii) - text.begin());
    const std::size_t start = text.find_last_of(",;\t\n\r", first) + 1;
    faults.warn({file.string(), static_cast<int>(line_at(text, first))},
                finding("encoding_guessed", is_japanese ? "Shift_JIS" : "Windows-1252",
                        in_quotes(text.substr(start, text.find_first_of(",;\t\n\r", first) - start))));
    return std::move(chosen);
}

/// Windows' Shift_JIS has letters that the standard's lacks, and keeps the backslash.
std::string iconv_name(const std::string& code_page) {
    const std::string key = squeezed(code_page);
    return key == "shiftjis" || key == "sjis" ? "CP932" : code_page;
}

Decoded decoded(const fs::path& file, std::string bytes, const std::string& code_page, Faults& faults) {
    if (const std::string encoding = marked_encoding(bytes); !encoding.empty()) {
        return decoded_as(encoding, bytes);
    }
    unsigned char all_bits = 0; // A plain loop, which the compiler vectorises.
    for (const char byte : bytes) {
        all_bits |= static_cast<unsigned char>(byte);
    }
    if (is_ascii(char(all_bits))) {
        return {std::move(bytes), true};
    }
    // Converting UTF-8 to itself checks it. Another encoding hardly ever passes for several letters.
    if (Decoded utf8 = decoded_as("UTF-8", bytes);
        utf8.is_whole || (code_page.empty() && std::ranges::count_if(utf8.text, begins_wide_letter) >= 2)) {
        return utf8;
    }
    return code_page.empty() ? guessed(file, bytes, faults) : decoded_as(iconv_name(code_page), bytes);
}

void unify_line_ends(std::string& text) {
    std::size_t kept = std::min(text.find('\r'), text.size());
    for (std::size_t i = kept; i < text.size(); ++i) {
        if (text[i] != '\r') {
            text[kept++] = text[i];
        } else if (text[i + 1] != '\n') {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
}

} // namespace

std::string read_text_file(const fs::path& file, const limit::FileSize& most, Faults& faults,
                           const std::string& code_page) {
    auto [text, is_whole] = decoded(file, read_bytes(file, most), code_page, faults);
    unify_line_ends(text);
    if (const std::size_t zero = text.find('\0'); !is_whole || zero != std::string::npos) {
        throw InputError(fmt::format("{}:{}: this is not text in {}; save the file as UTF-8 (in a spreadsheet, as CSV "
                                     "UTF-8 or .xlsx)",
                                     file.string(), line_at(text, zero),
                                     code_page.empty() ? "one known encoding" : code_page));
    }
    text.erase(0, text.starts_with(utf8_mark) ? utf8_mark.size() : 0);
    text.resize(text.find_last_not_of('\x1A') + 1); // Old Windows programs end a file with that.
    return std::move(text);
}

std::string first_bytes(const fs::path& file, std::size_t count) {
    std::string start(count, '\0');
    std::error_code ignored;
    start.resize(fs::is_regular_file(file, ignored)
                     ? std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)).gcount()
                     : 0);
    return start;
}

bool is_known_code_page(const std::string& name) { return decoded_as(iconv_name(name), "").is_whole; }

bool is_utf8(std::string_view bytes) { return decoded_as("UTF-8", bytes).is_whole; }

fs::path path_in(const fs::path& folder, std::string name) {
    if (std::error_code ignored; !fs::exists(folder / name, ignored)) {
        std::ranges::replace(name, '\\', '/');
    }
    return folder / name;
}

} // namespace rikaku
