#include "rikaku/scenarios/tables/rows.hpp"

#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {

std::string_view Rows::quoted_cell() {
    const std::size_t start = ++at_;
    bool has_doubled = false;
    for (; at_ < text_.size() && (text_[at_] != '"' || at(at_ + 1) == '"'); ++at_) {
        has_doubled = has_doubled || text_[at_] == '"';
        at_ += text_[at_] == '"' ? 1 : 0;
        line_ += text_[at_] == '\n' ? 1 : 0;
    }
    const std::string_view inside = text_.substr(start, at_ - start);
    broken_quotes_ = broken_quotes_ || at_ == text_.size();
    at_ = std::min(at_ + 1, text_.size());
    if (!has_doubled) {
        return inside;
    }
    const std::string plain = replaced_all(inside, "\"\"", "\"");
    return {unquoted_.emplace_back(plain.begin(), plain.end()).data(), plain.size()};
}

bool Rows::next() {
    cells_.clear();
    extents_.clear();
    unquoted_.clear();
    broken_quotes_ = false;
    row_line_ = line_;
    if (at_ >= text_.size()) {
        return false;
    }
    for (bool more = true; more; ++at_) {
        while (at(at_) == ' ') {
            ++at_;
        }
        const std::size_t begin = at_;
        const bool quoted = at(at_) == '"';
        const std::string_view inside = quoted ? quoted_cell() : std::string_view();
        const std::size_t start = at_;
        while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') {
            ++at_;
        }
        const std::string_view outside = trimmed(text_.substr(start, at_ - start));
        broken_quotes_ = broken_quotes_ || (quoted && !outside.empty());
        cells_.push_back(quoted ? trimmed(inside) : outside);
        extents_.emplace_back(begin, at_);
        more = at(at_) == separator_;
    }
    ++line_;
    return true;
}

} // namespace rikaku
