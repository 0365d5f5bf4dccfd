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

std::optional<Degrees> take_hemisphere(std::string_view& text) {
    if (take_word(text, {"north", "n", "北緯", "北"})) {
        return Degrees{1, Axis::latitude};
    }
    if (take_word(text, {"south", "s", "南緯", "南"})) {
        return Degrees{-1, Axis::latitude};
    }
    if (take_word(text, {"east", "e", "東経", "東"})) {
        return Degrees{1, Axis::longitude};
    }
    return take_word(text, {"west", "w", "西経", "西"}) ? std::optional(Degrees{-1, Axis::longitude}) : std::nullopt;
}

/// Takes up to three numbers with their marks.
std::optional<double> take_sexagesimal(std::string_view& text) {
    double seconds = 0;
    bool by_letters = false; // In 35d41m22s the "s" is no hemisphere.
    for (int part = 0; part < 3 && !text.empty() && is_digit(text.front()); ++part) {
        std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
        text = trimmed(text.substr(digits.size()));
        std::ranges::replace(digits, ',', '.');
        const std::optional<double> value = parse_number(digits);
        if (!value || (part == 1 && *value >= 60) || (part == 2 && *value > 60)) {
            return std::nullopt;
        }
        if (part == 0) {
            take_word(text, {"°", "º", "˚", "゜", "度", "deg", "d", ":", "-"});
        } else if (part == 1) {
            by_letters = text.starts_with('m');
            take_word(text, {"'", "′", "’", "´", "分", "m", ":", "-"});
        } else {
            take_word(text, {"\"", "″", "”", "''", "′′", "’’", "´´", "秒", by_letters ? "s" : "\""});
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
    if (const std::optional<double> plain = parse_number(text)) {
        return Degrees{*plain};
    }
    const std::string words = lower_case(folded(text));
    std::string_view rest = trimmed(words);
    std::optional<Degrees> side = take_hemisphere(rest);
    const bool is_negative = !side && take_word(rest, {"-"});
    const bool has_sign = is_negative || (!side && take_word(rest, {"+"}));
    if (rest.empty() || !is_digit(rest.front())) {
        return std::nullopt;
    }
    const double size = take_sexagesimal(rest).value_or(HUGE_VAL);
    if (!side && !has_sign) {
        side = take_hemisphere(rest);
    }
    if (!rest.empty() || !std::isfinite(size)) {
        return std::nullopt;
    }
    return side ? Degrees{side->value * size, side->axis} : Degrees{is_negative ? -size : size};
}

} // namespace rikaku
