#include "rikaku/host/runtime/sight.hpp"

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

namespace rikaku {

int sight_flags(const Physics& physics, const Station& from, const Station& to, const Geodesic& line) {
    thread_local cpu::ScanBuffers buffers;
    const auto ends =
        path_ends<float>(physics.environment, from, to, line.distance_km, midpoint_of(from.site, to.site, line));
    return cpu::sight_flags(physics.environment.terrain, {line, ends, track_between(physics, from, to, line)}, buffers);
}

} // namespace rikaku
