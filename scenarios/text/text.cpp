#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

namespace rikaku {
namespace {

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

std::string_view trimmed(std::string_view text) {
    // The last two are the no-break and the ideographic space.
    static constexpr std::array<std::string_view, 5> spaces{" ", "\t", "\n", "\xC2\xA0", "\xE3\x80\x80"};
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

std::string folded(std::string_view text) {
    if (std::ranges::all_of(text, is_ascii)) {
        return std::string(text);
    }
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        // U+FF01 to U+FF5E are ASCII again, in its order.
        const bool is_wide = text[at] == '\xEF' && at + 2 < text.size();
        const int code = is_wide ? (text[at + 1] & 0x3F) * 64 + (text[at + 2] & 0x3F) - 0xF00 + ' ' : 0;
        if (code > ' ' && code <= '~') {
            plain += static_cast<char>(code);
            at += 2;
        } else {
            plain += text[at];
        }
    }
    constexpr std::array<std::pair<std::string_view, std::string_view>, 10> forms{{{"\u00A0", " "},
                                                                                   {"\u2009", " "},
                                                                                   {"\u202F", " "},
                                                                                   {"\u3000", " "},
                                                                                   {"\u2212", "-"},
                                                                                   {"\u2010", "-"},
                                                                                   {"㎑", "kHz"},
                                                                                   {"㎒", "MHz"},
                                                                                   {"㎓", "GHz"},
                                                                                   {"㏈", "dB"}}};
    for (const auto& [form, ascii] : forms) {
        plain = replaced_all(plain, form, ascii);
    }
    return plain;
}

std::string squeezed(std::string_view text) {
    std::string key = lower_case(folded(text));
    std::erase_if(key, [](char c) { return is_ascii(c) && !is_digit(c) && (c < 'a' || c > 'z'); });
    if (std::ranges::all_of(key, is_ascii)) {
        return key;
    }
    for (const std::string_view mark : {"・", "【", "】", "〔", "〕"}) {
        key = replaced_all(key, mark, "");
    }
    return key;
}

std::string replaced_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string changed;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        changed.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return changed.append(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
        parts.push_back(text.substr(0, at));
        text.remove_prefix(at + 1);
    }
    parts.push_back(text);
    return parts;
}

namespace {

/// A table's usual number: up to 15 digits, and perhaps a point between two. Its digits and its power of ten are both
/// exact as doubles, so their quotient is rounded correctly.
std::optional<double> plain_decimal(std::string_view text) {
    constexpr std::size_t most_letters = 15;
    constexpr std::array<double, most_letters> tens{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
    if (text.empty() || text.size() > most_letters) {
        return std::nullopt;
    }
    std::int64_t digits = 0;
    std::size_t decimals = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] >= '0' && text[at] <= '9') {
            digits = 10 * digits + (text[at] - '0');
        } else if (text[at] == '.' && decimals == 0 && at > 0 && at + 1 < text.size()) {
            decimals = text.size() - 1 - at;
        } else {
            return std::nullopt;
        }
    }
    return double(digits) / tens[decimals];
}

} // namespace

std::optional<double> parse_number(std::string_view text) {
    if (const std::optional<double> plain = plain_decimal(text)) {
        return plain;
    }
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(last - text.size(), last, value);
    return error == std::errc() && end == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<Polarization> parse_polarization(std::string_view text) {
    const std::string word = lower_case(folded(text));
    if (word == "h" || word == "horizontal" || word == "水平" || word == "水平偏波") {
        return Polarization::horizontal;
    }
    if (word == "v" || word == "vertical" || word == "垂直" || word == "垂直偏波") {
        return Polarization::vertical;
    }
    if (word == "c" || word == "circular" || word == "unknown" || word == "円" || word == "円偏波" || word == "不明") {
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
