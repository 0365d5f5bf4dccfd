#include "rikaku/scenarios/toml/section.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>

namespace rikaku {
namespace {

Location location_of(const toml::node& node, const Location& otherwise) {
    const toml::source_region& source = node.source();
    if (!source.path) {
        return otherwise;
    }
    return {*source.path, source.path->starts_with("--set") ? 0 : static_cast<int>(source.begin.line)};
}

std::string shown(const toml::node& node) {
    if (node.is_string()) {
        return " = " + in_quotes(node.value_or(std::string()));
    }
    if (node.is_number()) {
        return fmt::format(" = {}", node.value_or(0.0));
    }
    return "";
}

/// Where the string or comment that begins at `at` ends.
std::size_t end_of_quoted(std::string_view text, std::size_t at) {
    const bool is_long = text.substr(at, 3) == R"(""")" || text.substr(at, 3) == "'''";
    const std::string_view end = text[at] == '#' ? "\n" : text.substr(at, is_long ? 3 : 1);
    for (at += end.size(); at < text.size() && !text.substr(at).starts_with(end);) {
        at += text[at] == '\\' && end.front() == '"' ? 2 : 1;
    }
    // A long string may end in one or two quotes of its own.
    return is_long ? std::min(text.find_first_not_of(end, std::min(at, text.size())), text.size()) - 1 : at;
}

/// toml++ goes down a dotted key by recursion, without a limit.
void check_nesting(std::string_view text, const std::string& file) {
    int dots = 0;
    int brackets = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        dots = std::string_view("\n#,=").find(c) != std::string_view::npos ? 0 : dots + int(c == '.');
        brackets += int(c == '[' || c == '{') - int(c == ']' || c == '}');
        if (std::max(dots, brackets) > limit::nesting) {
            throw InputError(fmt::format("{}:{}: this is nested past the limit of {} levels", file,
                                         std::ranges::count(text.substr(0, at), '\n') + 1, limit::nesting));
        }
        at = c == '"' || c == '\'' || c == '#' ? end_of_quoted(text, at) : at;
    }
}

} // namespace

toml::table parse_toml(std::string_view text, const std::string& file) {
    check_nesting(text, file);
    try {
        return toml::parse(text, file);
    } catch (const toml::parse_error& error) {
        const std::vector<std::string_view> lines = split(text, '\n');
        const std::size_t line = error.source().begin.line;
        const bool has_backslash = line - 1 < lines.size() && lines[line - 1].find('\\') != std::string_view::npos;
        throw InputError(fmt::format("{}:{}: this is not valid TOML: {}{}", file, line, error.description(),
                                     has_backslash ? "; write a path with / or in single quotes" : ""));
    }
}

void Section::read(toml::table& table, std::string prefix, Location where, Faults& faults, const Reader& reader) {
    Section section(table, std::move(prefix), std::move(where), faults);
    reader(section);
    for (const auto& [key, value] : table) {
        if (std::ranges::find(section.known_, key.str()) == section.known_.end()) {
            faults.add(location_of(value, section.where_),
                       fmt::format("unknown key {}; {}", in_quotes(section.prefix_ + std::string(key.str())),
                                   suggestion(key.str(), section.known_)));
        }
    }
}

toml::node* Section::node(const std::string& key) {
    if (std::ranges::find(known_, key) == known_.end()) {
        known_.push_back(key);
    }
    return table_->get(key);
}

Location Section::location(const std::string& key) const {
    const toml::node* found = table_->get(key);
    return found != nullptr ? location_of(*found, where_) : where_;
}

void Section::fault(const std::string& key, std::string_view problem) {
    const toml::node* found = node(key);
    faults_->add(location(key), fmt::format("{}{}{} {}", prefix_, key, found != nullptr ? shown(*found) : "", problem));
}

void Section::table(const std::string& key, const Reader& reader) {
    table_->insert(key, toml::table());
    if (toml::table* inner = node(key)->as_table()) {
        read(*inner, prefix_ + key + ".", location(key), *faults_, reader);
    } else {
        fault(key, fmt::format("must be a table; write [{}{}]", prefix_, key));
    }
}

void Section::each(const std::string& key, const Reader& reader) {
    if (!has(key)) {
        return;
    }
    toml::array* list = node(key)->as_array();
    if (list == nullptr || !(list->empty() || list->is_array_of_tables())) {
        fault(key, fmt::format("must be a list of tables; write [[{}{}]]", prefix_, key));
        return;
    }
    for (toml::node& item : *list) {
        read(*item.as_table(), prefix_ + key + ".", location_of(item, where_), *faults_, reader);
    }
}

bool Section::holds_word(const std::string& key, std::string_view word) {
    return has(key) && lower_case(node(key)->value_or(std::string())) == word;
}

bool Section::require(const std::string& key) {
    if (!has(key)) {
        fault(key, "is missing; add it");
    }
    return has(key);
}

std::optional<double> Section::optional_number(const std::string& key, const Allowed& allowed) {
    if (!has(key)) {
        return std::nullopt;
    }
    const std::optional<double> value = node(key)->value<double>();
    if (!value || !allowed.contains(*value)) {
        fault(key, fmt::format("{} from {}",
                               holds_number(key) ? "is out of range; it must be" : "must be a number, without quotes,",
                               allowed.describe()));
        return std::nullopt;
    }
    return value;
}

double Section::number(const std::string& key, const Allowed& allowed) {
    require(key);
    return optional_number(key, allowed).value_or(unread);
}

double Section::number(const std::string& key, const Allowed& allowed, double fallback) {
    table_->insert(key, fallback);
    return optional_number(key, allowed).value_or(fallback);
}

int Section::whole_number(const std::string& key, const Allowed& allowed, std::optional<int> fallback) {
    if (fallback) {
        table_->insert(key, *fallback);
    }
    require(key);
    const double value = optional_number(key, allowed).value_or(allowed.least);
    if (value != floor(value)) {
        fault(key, "must be a whole number");
    }
    return to_int(value);
}

bool Section::boolean(const std::string& key, bool fallback) {
    table_->insert(key, fallback);
    if (!node(key)->is_boolean()) {
        fault(key, "must be true or false");
    }
    return node(key)->value_or(fallback);
}

std::optional<std::string> Section::optional_text(const std::string& key) {
    if (!has(key)) {
        return std::nullopt;
    }
    std::optional<std::string> value = node(key)->value_exact<std::string>();
    if (!value || value->empty() || value->find('\0') != std::string::npos) {
        fault(key, "must be some text in quotes");
        return std::nullopt;
    }
    return value;
}

std::string Section::text(const std::string& key) {
    require(key);
    return optional_text(key).value_or("");
}

std::string Section::text(const std::string& key, const std::string& fallback) {
    table_->insert(key, fallback);
    return optional_text(key).value_or(fallback);
}

int Section::choice(const std::string& key, const std::vector<std::string>& choices, int fallback) {
    const std::string value = text(key, choices[fallback]);
    const auto found = std::ranges::find(choices, lower_case(value));
    if (found == choices.end()) {
        fault(key, "is not known; " + suggestion(value, choices));
        return fallback;
    }
    return static_cast<int>(found - choices.begin());
}

std::vector<std::string> Section::texts(const std::string& key) {
    std::vector<std::string> values;
    if (!has(key) || !node(key)->is_array()) {
        if (const std::optional<std::string> value = optional_text(key)) {
            values.push_back(*value);
        }
    } else if (node(key)->is_homogeneous(toml::node_type::string)) {
        for (const toml::node& item : *node(key)->as_array()) {
            values.push_back(item.value_or(std::string()));
        }
    } else {
        fault(key, "must be a text or a list of texts");
    }
    return values;
}

std::vector<std::string> Section::keys() const {
    std::vector<std::string> keys;
    for (const auto& [key, value] : *table_) {
        keys.emplace_back(key.str());
    }
    return keys;
}

std::vector<std::string> Section::as_texts(const std::string& key) {
    toml::array one;
    node(key)->visit([&](const auto& value) { one.push_back(value); });
    std::vector<std::string> values;
    for (const toml::node& item : holds_list(key) ? *node(key)->as_array() : one) {
        if (item.is_boolean()) {
            values.emplace_back(item.value_or(false) ? "true" : "false");
        } else if (item.is_number() || item.is_string()) {
            values.push_back(item.is_number() ? fmt::to_string(item.value_or(0.0)) : item.value_or(std::string()));
        } else {
            values.clear();
            break;
        }
    }
    if (values.empty()) {
        fault(key, "must be a text, a number or a list of them");
    }
    return values;
}

std::vector<double> Section::numbers(const std::string& key, const Allowed& allowed) {
    if (!holds_list(key)) {
        const std::optional<double> value = optional_number(key, allowed);
        return value ? std::vector{*value} : std::vector<double>();
    }
    std::vector<double> values;
    for (const toml::node& item : *node(key)->as_array()) {
        values.push_back(item.value_or(unread));
    }
    if (values.empty() || !std::ranges::all_of(values, [&](double value) { return allowed.contains(value); })) {
        fault(key, "must be a list of numbers from " + allowed.describe());
        return {};
    }
    return values;
}

std::vector<std::array<double, 2>> Section::points(const std::string& key, const Allowed& x, const Allowed& y) {
    if (!has(key)) {
        return {};
    }
    const toml::node_view<toml::node> list(node(key));
    const std::size_t count = list.is_array() ? list.as_array()->size() : 0;
    std::vector<std::array<double, 2>> points;
    for (std::size_t i = 0; i < std::max<std::size_t>(count, 1); ++i) {
        const std::array<double, 2> point{list[i][0].value_or(unread), list[i][1].value_or(unread)};
        if (!x.contains(point[0]) || !y.contains(point[1]) || list[i][2] || (i > 0 && point[0] < points.back()[0])) {
            fault(key, fmt::format("is wrong at point {}; write a list of [{}, {}] in rising order", i + 1,
                                   x.describe(), y.describe()));
            return {};
        }
        points.push_back(point);
    }
    return points;
}

void Section::replace(const std::string& key, const std::vector<std::string>& values) {
    if (values.size() == 1) {
        table_->insert_or_assign(key, values.front());
    } else {
        toml::array list;
        list.insert(list.end(), values.begin(), values.end());
        table_->insert_or_assign(key, std::move(list));
    }
}

} // namespace rikaku
