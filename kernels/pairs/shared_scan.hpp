#pragma once

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/shared_profile.hpp"

namespace rikaku {

/// Scans a path with the help of a fan, and says whether that was enough. It is not if the path's own points fail to
/// block it, or if its ray crosses a gap in the terrain. So whether a path is in sight is always found exactly.
template <class M, class Reader>
RIKAKU_HOST_DEVICE bool scan_with_fan(Reader& reader, const FanView& fan, const PairPath& path,
                                      const ModelSettings& settings, AnyShape<float>& shape) {
    if (path.track.intervals < SharedProfile<Reader>::least_intervals) {
        return false;
    }
    const SharedProfile<Reader> profile(reader, fan, path.line.from_end, path.ends, path.track.intervals);
    typename M::template Shape<float> own{};
    const bool is_enough = M::scan_shared(profile, path.ends, settings.time, own);
    shape = AnyShape<float>::of(own);
    return is_enough && (shape.zones.kinds & cell::gap_bits) == 0;
}

} // namespace rikaku
