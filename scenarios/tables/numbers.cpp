#include "rikaku/scenarios/tables/numbers.hpp"

#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>

namespace rikaku {
namespace {

/// Whether the text is digits in groups of three, as "11 075" is.
bool is_grouped_by(std::string_view text, char mark) {
    if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') {
        return false;
    }
    for (std::size_t i = 0; i < text.size(); ++i) {
        if ((text.size() - i) % 4 == 0 ? text[i] != mark : !is_digit(text[i])) {
            return false;
        }
    }
    return true;
}

/// Nothing unless the whole part is plain digits, or properly grouped.
std::optional<double> with_decimal_mark(std::string_view text, char mark) {
    const std::size_t at = std::min(text.find(mark), text.size());
    std::string digits(text.substr(0, at));
    for (const char group : {',', '.', ' ', '\''}) {
        if (is_grouped_by(digits, group)) {
            std::erase(digits, group);
        }
    }
    if (digits.find_first_of(".,") != std::string::npos) {
        return std::nullopt;
    }
    return parse_number(at < text.size() ? digits + "." + std::string(text.substr(at + 1)) : digits);
}

/// Takes the first of the words that the text begins with off it, and any spaces after that.
bool take_word(std::string_view& text, std::initializer_list<std::string_view> words) {
    for (const std::string_view word : words) {
        if (text.starts_with(word)) {
            text = trimmed(text.substr(word.size()));
            return true;
        }
    }
    return false;
}

/// Takes the hemisphere out of the text, wherever it stands, and leaves a space in its place.
std::optional<Degrees> take_hemisphere(std::string& text) {
    struct Side {
        std::string_view words;
        Degrees sign;
    };
    constexpr std::array<Side, 4> sides{{{"north n 北緯 北", {1, Axis::latitude}},
                                         {"east e 東経 東", {1, Axis::longitude}},
                                         {"west w 西経 西", {-1, Axis::longitude}},
                                         {"south s 南緯 南", {-1, Axis::latitude}}}};
    const auto is_letter = [&](std::size_t at) { return at < text.size() && text[at] >= 'a' && text[at] <= 'z'; };
    for (const auto& [words, sign] : sides) {
        for (const std::string_view word : split(words, ' ')) {
            for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
                // In 35d41m22s the "s" marks the seconds, and in 35d41m22sN the letter after it is the hemisphere.
                const bool is_after_minutes = text.find('m') < at;
                const bool marks_seconds = word == "s" && is_after_minutes && is_digit(text[at - 1]);
                const bool begins_word = !is_letter(at - 1) || text[at - 1] == 'm' || text[at - 1] == 's';
                if (begins_word && !is_letter(at + word.size()) && !marks_seconds) {
                    text.replace(at, word.size(), " ");
                    return sign;
                }
            }
        }
    }
    return std::nullopt;
}

/// Puts spaces into digits that are packed as DDMMSS, DDDMM or, after the degrees, MMSS.
std::string unpacked(std::string_view text, Axis axis) {
    constexpr std::string_view digits = "0123456789";
    std::string spaced(text);
    const std::size_t first_end = std::min(text.find_first_not_of(digits), text.size());
    if (first_end >= 4 && first_end <= (axis == Axis::latitude ? 6U : 7U)) {
        spaced.insert(first_end - 2, " ");
        return first_end >= 6 ? spaced.insert(first_end - 4, " ") : spaced;
    }
    if (first_end < text.size() && text[first_end] == ' ' &&
        std::min(text.find_first_not_of(digits, first_end + 1), text.size()) == first_end + 5) {
        spaced.insert(first_end + 3, " ");
    }
    return spaced;
}

/// Takes up to three numbers with their marks.
std::optional<double> take_sexagesimal(std::string_view& text) {
    double seconds = 0;
    for (int part = 0; part < 3 && !text.empty() && is_digit(text.front()); ++part) {
        std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
        text = trimmed(text.substr(digits.size()));
        std::ranges::replace(digits, ',', '.');
        const std::optional<double> value = parse_number(digits);
        // A minus at the very end is a sign, as some accounting programs write it, and no separator.
        if (!value || text == "-" || (part == 1 && *value >= 60) || (part == 2 && *value > 60)) {
            return std::nullopt;
        }
        if (part == 0) {
            take_word(text, {"°", "º", "˚", "゜", "度", "degrees", "deg", "d", ":", "-"});
        } else if (part == 1) {
            take_word(text, {"'", "′", "’", "´", "分", "min", "m", ":", "-"});
        } else {
            take_word(text, {"\"", "″", "”", "''", "′′", "’’", "´´", "秒", "sec", "s"});
        }
        if (digits.find('.') != std::string::npos && part == 0) {
            return value;
        }
        seconds += *value * std::array{3600, 60, 1}[part];
        if (digits.find('.') != std::string::npos) {
            break;
        }
    }
    return seconds / 3600;
}

} // namespace

std::optional<WrittenNumber> parse_written_number(std::string_view text) {
    const std::string plain = folded(text);
    std::string_view digits = trimmed(plain);
    const double sign = digits.starts_with('-') ? -1 : 1;
    digits.remove_prefix(digits.starts_with('-') || digits.starts_with('+') ? 1 : 0);
    if (digits.starts_with('-') || digits.starts_with('+')) {
        return std::nullopt;
    }
    const std::optional<double> by_point = with_decimal_mark(digits, '.');
    const std::optional<double> by_comma = with_decimal_mark(digits, ',');
    if (by_point && by_comma && *by_point != *by_comma) {
        return WrittenNumber{sign * std::min(*by_point, *by_comma), digits[digits.size() - 4],
                             sign * std::max(*by_point, *by_comma)};
    }
    if (by_point) {
        return WrittenNumber{sign * *by_point, by_comma ? '\0' : '.'};
    }
    return by_comma ? std::optional(WrittenNumber{sign * *by_comma, ','}) : std::nullopt;
}

std::optional<Degrees> parse_degrees(std::string_view text) {
    // 139E41 is a longitude, and not a power of ten. A spreadsheet writes that with a decimal point or a sign.
    const auto is_hemisphere = [&](std::size_t letter) {
        return letter != std::string_view::npos && text.substr(0, letter).find('.') == std::string_view::npos &&
               letter + 1 < text.size() && is_digit(text[letter + 1]);
    };
    if (const std::optional<double> plain = parse_number(text);
        plain && !is_hemisphere(std::min(text.find('e'), text.find('E')))) {
        return Degrees{*plain};
    }
    std::string words = lower_case(folded(text));
    const std::optional<Degrees> side = take_hemisphere(words);
    if (side) {
        words = unpacked(trimmed(words), side->axis);
    }
    std::string_view rest = trimmed(words);
    const bool is_negative = take_word(rest, {"-"});
    const bool is_positive = !is_negative && take_word(rest, {"+"});
    if (rest.empty() || !is_digit(rest.front()) || (side && (is_negative || is_positive))) {
        return std::nullopt;
    }
    const double size = take_sexagesimal(rest).value_or(HUGE_VAL);
    if (!rest.empty() || !std::isfinite(size)) {
        return std::nullopt;
    }
    return side ? Degrees{side->value * size, side->axis} : Degrees{is_negative ? -size : size};
}

} // namespace rikaku
