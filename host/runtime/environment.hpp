#pragma once

#include "rikaku/scenarios/text/text.hpp"

#include <cstdlib>
#include <initializer_list>

namespace rikaku {

/// An environment variable's text; empty if it is not set.
inline std::string_view text_in_environment(const char* name) {
    const char* const text = std::getenv(name); // NOLINT(concurrency-mt-unsafe): nothing sets it meanwhile.
    return text == nullptr ? "" : text;
}

/// The value of the first of these environment variables that holds a number.
inline std::optional<int> number_in_environment(std::initializer_list<const char*> names) {
    for (const char* const name : names) {
        if (const std::optional<double> number = parse_number(text_in_environment(name))) {
            return static_cast<int>(*number);
        }
    }
    return std::nullopt;
}

} // namespace rikaku
