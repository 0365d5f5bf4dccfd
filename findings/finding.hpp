#pragma once

#include "rikaku/findings/words.hpp"

#include <cstdint>

namespace rikaku {

struct Location {
    std::string file;
    int line = 0; ///< 0 if it belongs to no line.
};

enum class Weight : std::uint8_t {
    breach,  ///< A link breaks one of its system's technical conditions.
    caution, ///< One of those conditions, or a link's examination, calls for a closer look.
    warning, ///< The input or the result may not be what the user thinks.
    note,    ///< An assumption or an omission that is usual. It is stored, but is not printed as a warning.
    machine, ///< A warning about this run alone, such as its checkpoint. It has no bearing on the figures.
};

/// Something that a reader of a result must know.
struct Finding {
    std::string rule; ///< Its kind: a fixed word, such as "band" or "left_out_by_group".
    bool is_breach = true;
    std::string id; ///< The first of `rows`.
    std::string file;
    int line = 0;
    std::string message;
    std::string message_ja;
    Weight weight = Weight::warning;
    std::vector<std::string> rows; ///< The ids of the rows that it concerns.
    std::vector<int> lines;        ///< Their lines in `file`, until a reader has their ids.

    Finding at(const Location& where) const;
    Finding about(std::vector<std::string> ids) const;
    /// The same, with its message as the last figure of another sentence.
    template <class... Figures>
    Finding within(std::string_view key, const Figures&... figures) const {
        return reworded(words(key, figures..., Words{message, message_ja}));
    }
    Finding reworded(Words text) const;

    /// The message behind its file and line.
    std::string text(bool in_japanese = false) const;
    const char* weight_name() const;
};

Finding finding_of(std::string_view key, Words text);

/// The finding that words.toml has under that key.
template <class... Figures>
Finding finding(std::string_view key, const Figures&... figures) {
    return finding_of(key, words(key, figures...));
}

/// Their English texts.
std::vector<std::string> texts_of(const std::vector<Finding>& findings);

} // namespace rikaku
