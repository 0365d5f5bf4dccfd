#pragma once

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/shared_profile.hpp"

namespace rikaku {

/// Scans a path with the help of a fan, and says whether that was enough. It is not if the path's own points fail to
/// block it, or if its ray crosses a gap in the terrain. So whether a path is in sight is always found exactly.
template <class Reader>
RIKAKU_HOST_DEVICE bool scan_with_fan(Reader& reader, const FanView& fan, const PairPath& path,
                                      const ModelSettings& settings, PathShape<float>& shape) {
    if (path.track.intervals < SharedProfile<Reader>::least_intervals) {
        return false;
    }
    const SharedProfile<Reader> profile(reader, fan, path.line.from_end, path.ends, path.track.intervals);
    shape = P452::scan(profile, path.ends, path.wavelength_m, settings);
    return shape.obstruction_mrad > 0 && (settings.time.is_median() || shape.beta_edges.terrain > 0) &&
           (shape.zones.kinds & cell::gap_bits) == 0;
}

} // namespace rikaku
