#pragma once

// A new service whose transmitters are known only statistically, as plain numbers.

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/kernels/models/common/building_entry.hpp"
#include "rikaku/kernels/models/common/clutter.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/kernels/radio/antenna_array.hpp"

namespace rikaku {

/// One of the values that a device can draw. The shares of a list add up to 1.
struct Choice {
    double value = 0;
    double share = 1;
};

enum class ClutterModel : std::uint8_t { none, terrestrial, height_gain };

inline constexpr std::array<const char*, 3> clutter_model_names{"none", "p2108", "p2108-height-gain"};

struct DeploymentSpec {
    /// Known places, each with one device. If there are none, the devices are scattered by a density.
    std::vector<LatLon> stations;
    double density_factor = 1;
    std::optional<Bounds> bounds;
    double activity = 1;
    std::vector<Emission> channels; ///< Each is equally likely. They differ only in frequency.
    std::vector<Choice> powers_dbm;
    std::vector<Choice> heights_m;
    int pattern = 0;
    std::optional<AntennaArray> array; ///< It stands in for the pattern, except for the pattern's peak gain.
    Building building = Building::none;
    ClutterModel clutter = ClutterModel::none;
    Surroundings surroundings; ///< Of the height-gain model.
    double other_loss_db = 0;

    bool is_scattered() const { return stations.empty(); }
    /// The height to which a path is computed. The height-gain model accounts for the rest of the way down.
    double path_mast_m(double mast_m) const {
        return clutter == ClutterModel::height_gain ? max(mast_m, surroundings.height_m) : mast_m;
    }
    double height_loss_db(double frequency_ghz, double mast_m) const {
        return clutter == ClutterModel::height_gain ? height_gain_loss_db(frequency_ghz, mast_m, surroundings) : 0;
    }
};

} // namespace rikaku
