#pragma once

#include "rikaku/gis/archive.hpp"

namespace rikaku {

/// A start tag. Names come without their prefixes.
struct XmlTag {
    std::string_view name;
    const char** attributes;

    /// Empty if it is absent.
    std::string_view operator[](std::string_view attribute) const;
};

struct XmlEvents {
    std::function<void(const XmlTag&)> open;
    /// With the text since the tag before.
    std::function<void(std::string_view name, const std::string& text)> close = [](auto, const auto&) {};
    std::function<bool()> wants_more = [] { return true; };
};

/// Goes through an archive's XML member without holding it. Throws InputError, and passes on what `events` throw.
void stream_xml(const Archive& archive, const std::string& member, const XmlEvents& events);

} // namespace rikaku
