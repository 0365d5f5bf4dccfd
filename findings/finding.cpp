#include "rikaku/findings/finding.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>

namespace rikaku {
namespace {

constexpr std::array<const char*, 5> weight_names{"breach", "caution", "warning", "note", "machine"};

struct Entry {
    Words pattern;
    Weight weight;
};

std::map<std::string, Entry, std::less<>> read_entries() {
    const std::map<std::string_view, std::string_view> files{
#include "words.inc"
    };
    std::map<std::string, Entry, std::less<>> entries;
    for (const auto& [key, node] : toml::parse(files.at("words.toml"))) {
        const toml::node_view entry(node);
        const auto* const weight = std::ranges::find(weight_names, entry["weight"].value_or(std::string("warning")));
        entries[std::string(key.str())] = {{entry["en"].value_or(""), entry["ja"].value_or("")},
                                           Weight(weight - weight_names.begin())};
    }
    return entries;
}

const Entry& entry_of(std::string_view key) {
    static const auto entries = read_entries();
    const auto found = entries.find(key);
    if (found == entries.end()) {
        throw std::logic_error(fmt::format("words.toml has no entry {}", key));
    }
    return found->second;
}

} // namespace

const Words& pattern_of(std::string_view key) { return entry_of(key).pattern; }

Words some(std::size_t count, std::string_view thing) {
    return words(count == 1 ? "part.one" : "part.many", grouped(count), words(thing));
}

Words some(const std::vector<std::string>& ids, std::string_view thing) {
    return words(ids.size() == 1 ? "part.named" : "part.first_named", some(ids.size(), thing), ids.front());
}

Words first_and_more(const std::string& first, std::size_t count) {
    return count > 1 ? words("part.and_more", first, count - 1) : Words{first, first};
}

Finding finding_of(std::string_view key, Words text) {
    const Weight weight = entry_of(key).weight;
    return Finding{
        .rule = std::string(key.substr(0, key.find('.'))), .is_breach = weight == Weight::breach, .weight = weight}
        .reworded(std::move(text));
}

Finding Finding::at(const Location& where) const {
    Finding placed = *this;
    placed.file = where.file;
    placed.line = where.line;
    placed.lines.assign(where.line > 0 ? 1 : 0, where.line);
    return placed;
}

Finding Finding::about(std::vector<std::string> ids) const {
    Finding named = *this;
    named.id = ids.empty() ? "" : ids.front();
    named.rows = std::move(ids);
    return named;
}

Finding Finding::reworded(Words text) const {
    Finding changed = *this;
    changed.message = std::move(text.en);
    changed.message_ja = std::move(text.ja);
    return changed;
}

std::string Finding::text(bool in_japanese) const {
    const std::string& own = in_japanese ? message_ja : message;
    if (file.empty()) {
        return own;
    }
    return line > 0 ? fmt::format("{}:{}: {}", file, line, own) : fmt::format("{}: {}", file, own);
}

const char* Finding::weight_name() const { return weight_names.at(int(weight)); }

std::vector<std::string> texts_of(const std::vector<Finding>& findings) {
    std::vector<std::string> texts(findings.size());
    std::ranges::transform(findings, texts.begin(), [](const Finding& one) { return one.text(); });
    return texts;
}

} // namespace rikaku
