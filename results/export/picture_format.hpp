#pragma once

#include <cstdint>

namespace rikaku {

enum class PictureFormat : std::uint8_t { png, svg, pdf };

} // namespace rikaku
