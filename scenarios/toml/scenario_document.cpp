#include "rikaku/scenarios/toml/scenario_document.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <algorithm>
#include <sstream>

namespace rikaku {
namespace {

/// A table whose one key, "value", holds the text as TOML or, failing that, as a string.
toml::table parse_value(const std::string& text, const std::string& origin) {
    try {
        return parse_toml("value = " + text, origin);
    } catch (const InputError&) {
        std::ostringstream quoted;
        quoted << toml::table{{"value", text}};
        return parse_toml(quoted.str(), origin);
    }
}

/// A number in the path picks one of a list of tables, counted from 0.
toml::node* step_into(toml::node& parent, const std::string& name) {
    if (toml::table* table = parent.as_table()) {
        return &table->insert(name, toml::table()).first->second;
    }
    const std::optional<double> index = parse_number(name);
    return parent.is_array() && index && Allowed{0, 1e9, ""}.contains(*index) ? parent.as_array()->get(to_int(*index))
                                                                              : nullptr;
}

void apply_override(toml::table& document, const std::string& assignment) {
    const std::string origin = "--set " + assignment;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos || equals == 0 ||
        std::ranges::count(assignment.substr(0, equals), '.') > limit::nesting) {
        throw InputError(origin + ": write it as table.key=value, for example propagation.time_percent=1");
    }
    std::string key(trimmed(std::string_view(assignment).substr(0, equals)));
    toml::node* parent = &document;
    for (std::size_t dot = key.find('.'); parent != nullptr && dot != std::string::npos; dot = key.find('.')) {
        parent = step_into(*parent, key.substr(0, dot));
        key.erase(0, dot + 1);
    }
    if (parent == nullptr || !parent->is_table()) {
        throw InputError(
            origin +
            ": the scenario has no such table; in a list, give its number from 0, as in protected.0.height_m=30");
    }
    toml::table value = parse_value(assignment.substr(equals + 1), origin);
    value.get("value")->visit([&](auto& node) { parent->as_table()->insert_or_assign(key, std::move(node)); });
}

} // namespace

toml::table load_document(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults,
                          const HeldFiles& held) {
    toml::table document = parse_toml(
        held.is_given(file) ? *held.find(file)->text : read_text_file(file, limit::scenario, faults), file.string());
    for (const std::string& assignment : overrides) {
        apply_override(document, assignment);
    }
    return document;
}

} // namespace rikaku
