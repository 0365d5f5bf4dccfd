#pragma once

// Real devices, drawn one by one. Nothing here uses the tables or the sampler that the curves rest on.

#include "rikaku/host/studies/sharing/model.hpp"
#include "rikaku/kernels/base/random.hpp"

namespace rikaku {

/// A device that transmits, with all that it has drawn.
struct DrawnDevice {
    std::size_t deployment;
    SharingModel::Place place;
    int channel;
    double power_dbm;
    double mast_m;
    double azimuth_deg;
    Direction beam; ///< Of an array.
    // The normal quantiles of its losses.
    double clutter_z;
    double building_z;
};

class DeviceLottery {
public:
    /// The model must outlive it.
    explicit DeviceLottery(const SharingModel& model);

    /// At most about this many devices transmit in a snapshot.
    double mean_count() const;
    std::vector<DrawnDevice> draw(std::int64_t snapshot) const;

private:
    /// The ground of one scattered deployment.
    struct Patches {
        std::vector<Bounds> boxes;
        std::vector<double> ends; ///< The mean number of devices up to and with each box, at its widest parallel.
    };

    void scatter(std::size_t deployment, Random& random, std::vector<DrawnDevice>& devices) const;
    DrawnDevice equip(std::size_t deployment, const SharingModel::Place& place, Random& random) const;

    const SharingModel* model_;
    std::vector<Patches> patches_;
};

/// The clutter, building and other losses of a device, on a path of that length and elevation.
double device_losses_db(const DeploymentSpec& spec, const DrawnDevice& device, double distance_km,
                        double elevation_deg);

/// A link table with a transmitter for each device.
std::string snapshot_table(const Scenario& scenario, const std::vector<DrawnDevice>& devices);

} // namespace rikaku
