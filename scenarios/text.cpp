#include "rikaku/scenarios/text.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <fstream>
#include <memory>
#include <numeric>

namespace rikaku {
namespace {

std::string read_bytes(const std::filesystem::path& file) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    if (error) {
        throw InputError(fmt::format("{}: cannot read the file: {}", file.string(), error.message()));
    }
    std::string bytes(size, '\0');
    if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) {
        throw InputError(
            fmt::format("{}: cannot read the file: {}", file.string(), std::generic_category().message(errno)));
    }
    return bytes;
}

[[noreturn]] void refuse_encoding(const std::filesystem::path& file, std::string_view text_before) {
    throw InputError(
        fmt::format("{}:{}: this is not UTF-8 text; save the file as UTF-8 (in a spreadsheet, as CSV UTF-8)",
                    file.string(), std::ranges::count(text_before, '\n') + 1));
}

/// Converting UTF-8 to itself checks it.
std::string decoded(std::string bytes, const std::filesystem::path& file) {
    if (std::ranges::count_if(bytes, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }) == 0) {
        return bytes;
    }
    const bool wide = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    const std::unique_ptr<void, decltype(&iconv_close)> converter(iconv_open("UTF-8", wide ? "UTF-16" : "UTF-8"),
                                                                  iconv_close);
    std::string text(wide ? 2 * bytes.size() : bytes.size(), '\0');
    char* from = bytes.data();
    char* to = text.data();
    std::size_t from_left = bytes.size();
    std::size_t to_left = text.size();
    iconv(converter.get(), &from, &from_left, &to, &to_left);
    text.resize(text.size() - to_left);
    if (from_left > 0) {
        refuse_encoding(file, text);
    }
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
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

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
            const std::size_t changed = diagonal + (letter == b[j] ? 0 : 1);
            diagonal = row[j + 1];
            row[j + 1] = std::min({changed, row[j] + 1, row[j + 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string read_text_file(const std::filesystem::path& file) {
    std::string text = decoded(read_bytes(file), file);
    unify_line_ends(text);
    if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
        refuse_encoding(file, std::string_view(text).substr(0, zero));
    }
    return text;
}

std::string_view trimmed(std::string_view text) {
    // The last two are the no-break and the ideographic space.
    constexpr std::array<std::string_view, 5> spaces{" ", "\t", "\n", "\xC2\xA0", "\xE3\x80\x80"};
    const auto is_plain = [](char c) { return c > ' ' && c < '\x7F'; };
    for (bool again = true; again && !text.empty() && !(is_plain(text.front()) && is_plain(text.back()));) {
        const std::size_t before = text.size();
        for (const std::string_view space : spaces) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
        again = text.size() < before;
    }
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(),
                           [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; });
    return lower;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(last - text.size(), last, value);
    return error == std::errc() && end == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<Polarization> parse_polarization(std::string_view text) {
    const std::string word = lower_case(text);
    if (word == "h" || word == "horizontal") {
        return Polarization::horizontal;
    }
    if (word == "v" || word == "vertical") {
        return Polarization::vertical;
    }
    if (word == "c" || word == "circular" || word == "unknown") {
        return Polarization::other;
    }
    return std::nullopt;
}

std::string in_quotes(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 80);
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) {
        ++length;
    }
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(shown, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
    constexpr std::size_t most_listed = 20;
    const std::string wanted = lower_case(word.substr(0, 100));
    std::size_t least = wanted.size() / 3 + 2;
    const std::string* nearest = nullptr;
    for (const std::string& candidate : known) {
        // A name that only lacks its unit is as near as a slip of one letter.
        const std::size_t distance =
            candidate.starts_with(wanted + "_") ? 1 : edit_distance(wanted, lower_case(candidate));
        if (distance < least) {
            least = distance;
            nearest = &candidate;
        }
    }
    if (nearest != nullptr) {
        return fmt::format("did you mean \"{}\"?", *nearest);
    }
    const auto end = known.begin() + static_cast<std::ptrdiff_t>(std::min(known.size(), most_listed));
    return fmt::format("the choices are {}{}", fmt::join(known.begin(), end, ", "), end == known.end() ? "" : ", ...");
}

} // namespace rikaku
