#pragma once

#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <toml++/toml.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

/// Reads one TOML table with checks. A wrong value becomes a fault and reads as absent. Defaults are
/// written back, so that afterwards the document is the resolved scenario.
class Section {
public:
    using Reader = std::function<void(Section&)>;

    /// Calls `reader`, and then reports every key that it did not ask for.
    static void read(toml::table& table, std::string prefix, Location where, Faults& faults, const Reader& reader);

    /// An absent table is read as an empty one.
    void table(const std::string& key, const Reader& reader);
    void each(const std::string& key, const Reader& reader);

    bool has(const std::string& key) { return node(key) != nullptr; }
    bool holds_number(const std::string& key) { return has(key) && node(key)->is_number(); }
    bool holds_table(const std::string& key) { return has(key) && node(key)->is_table(); }
    bool holds_list(const std::string& key) { return has(key) && node(key)->is_array(); }
    bool holds_empty_list(const std::string& key) { return holds_list(key) && node(key)->as_array()->empty(); }
    bool holds_lists(const std::string& key) { return has(key) && node(key)->is_homogeneous(toml::node_type::array); }
    std::vector<std::string> keys() const;
    /// Without any check.
    std::optional<double> peek_number(const std::string& key) {
        return has(key) ? node(key)->value<double>() : std::nullopt;
    }
    /// In any case.
    bool holds_word(const std::string& key, std::string_view word);
    /// Adds a fault if the key is absent.
    bool require(const std::string& key);

    std::optional<double> optional_number(const std::string& key, const Allowed& allowed);
    /// NaN after a fault.
    double number(const std::string& key, const Allowed& allowed);
    double number(const std::string& key, const Allowed& allowed, double fallback);
    /// Leaves `value` as it is if the key is absent or wrong.
    template <class Number>
    void update(const std::string& key, const Allowed& allowed, Number& value) {
        if (const double given = optional_number(key, allowed).value_or(unread); !std::isnan(given)) {
            value = given;
        }
    }
    int whole_number(const std::string& key, const Allowed& allowed, std::optional<int> fallback = std::nullopt);
    bool boolean(const std::string& key, bool fallback);
    std::optional<std::string> optional_text(const std::string& key);
    /// Empty after a fault.
    std::string text(const std::string& key);
    std::string text(const std::string& key, const std::string& fallback);
    /// The place of the value among `choices`.
    int choice(const std::string& key, const std::vector<std::string>& choices, int fallback);
    /// One text or a list of them.
    std::vector<std::string> texts(const std::string& key);
    /// The same, where numbers and truth values stand for their texts.
    std::vector<std::string> as_texts(const std::string& key);
    /// One number or a list of them. Empty if it is absent or wrong.
    std::vector<double> numbers(const std::string& key, const Allowed& allowed);
    /// A list of [x, y] whose x never falls. Empty if it is absent or wrong.
    std::vector<std::array<double, 2>> points(const std::string& key, const Allowed& x, const Allowed& y);

    template <class Value>
    void set_default(const std::string& key, const Value& value) {
        table_->insert(key, value);
    }
    void replace(const std::string& key, const std::vector<std::string>& values);

    Location location(const std::string& key) const;
    const Location& location() const { return where_; }
    /// The message goes on from the key and its value.
    void fault(const std::string& key, std::string_view problem);
    Faults& faults() { return *faults_; }

private:
    Section(toml::table& table, std::string prefix, Location where, Faults& faults)
        : table_(&table), prefix_(std::move(prefix)), where_(std::move(where)), faults_(&faults) {}

    toml::node* node(const std::string& key);

    toml::table* table_;
    std::string prefix_;
    Location where_;
    Faults* faults_;
    std::vector<std::string> known_;
};

/// Throws InputError with the line of a syntax error.
toml::table parse_toml(std::string_view text, const std::string& file);

} // namespace rikaku
