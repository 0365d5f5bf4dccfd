#pragma once

#include <cstddef>

namespace rikaku {

/// Has the system provide these pages now, on all threads. One fault for each page would take several times as long.
void provide_pages(void* start, std::size_t bytes);

/// Makes room in an empty vector that is about to be filled, as with a station for each row of a country. A little
/// is left over, so that an edit which adds a station does not move them all.
template <class Vector>
Vector& make_room(Vector& items, std::size_t count) {
    if (items.capacity() == 0) {
        items.reserve(count + count / 64);
        provide_pages(items.data(), count * sizeof(typename Vector::value_type));
    }
    return items;
}

} // namespace rikaku
