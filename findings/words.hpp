#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// One text in each language.
struct Words {
    std::string en;
    std::string ja;
};

/// The entry of words.toml with that key, before its figures are put in. Throws std::logic_error if there is none.
const Words& pattern_of(std::string_view key);

namespace detail {

template <class Figure>
const Figure& in_language(std::string Words::* /*language*/, const Figure& figure) {
    return figure; // NOLINT(bugprone-return-const-ref-from-parameter): it is formatted at once.
}
inline const std::string& in_language(std::string Words::* language, const Words& words) { return words.*language; }

} // namespace detail

/// An entry of words.toml with its figures. A figure may itself be `Words`.
template <class... Figures>
Words words(std::string_view key, const Figures&... figures) {
    const Words& pattern = pattern_of(key);
    return {fmt::format(fmt::runtime(pattern.en), detail::in_language(&Words::en, figures)...),
            fmt::format(fmt::runtime(pattern.ja), detail::in_language(&Words::ja, figures)...)};
}

/// With commas between the thousands.
template <class Whole>
std::string grouped(Whole number) {
    std::string digits = std::to_string(number);
    for (std::size_t at = digits.size(); at > 3; at -= 3) {
        digits.insert(at - 3, ",");
    }
    return digits;
}

/// Such as "3 receivers". `thing` is a key.
Words some(std::size_t count, std::string_view thing);
/// Such as "3 receivers (first A)". There must be at least one id.
Words some(const std::vector<std::string>& ids, std::string_view thing);
/// Such as "A and 2 more".
Words first_and_more(const std::string& first, std::size_t count);

} // namespace rikaku
