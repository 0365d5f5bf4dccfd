#pragma once

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

namespace rikaku {

/// The *floor* is a coarse grid that lies under the terrain everywhere. If the floor blocks a path, the terrain does.
/// The *ceiling* lies above the terrain in the same way. Both are small enough to stay in the processor's cache, and on
/// a device whose terrain is streamed.
struct FloorView {
    /// The floor is stored as whole metres above the first height, and the ceiling as whole metres below the second.
    /// Gaps in the terrain have a 0 in both, so they prove nothing.
    static constexpr int lowest_m = -1001;
    static constexpr int highest_m = 30000;

    GridFrame frame; ///< Its whole columns and rows are the cells' north-west corners.
    /// Two cells of 16 bits in each word, row by row: the floor, and then the ceiling. It is empty if there is no
    /// floor.
    Span<const int> pairs;
    float reach_km = 0; ///< A cell's two heights hold for all ground within this distance of it.

    template <class Real>
    RIKAKU_LANEWISE Real floor_m(const Real& column, const Real& row) const {
        return code_at(column, row, 0) + Real(lowest_m);
    }
    template <class Real>
    RIKAKU_LANEWISE Real ceiling_m(const Real& column, const Real& row) const {
        return Real(highest_m) - code_at(column, row, int(pairs.size / 2));
    }

private:
    template <class Real>
    RIKAKU_LANEWISE Real code_at(const Real& column, const Real& row, int first_word) const {
        using Int = IntOf<Real>;
        const Int index = to_int(clamp(row, Real(0), Real(frame.rows - 1))) * Int(frame.columns) +
                          to_int(clamp(column, Real(0), Real(frame.columns - 1)));
        return to_float((gather(pairs.part(first_word, 0), index >> 1) >> ((index & Int(1)) << 4)) & Int(0xFFFF));
    }
};

} // namespace rikaku
