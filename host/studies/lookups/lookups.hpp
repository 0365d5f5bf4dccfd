#pragma once

// Single figures of the models, for many cases at once.

#include "rikaku/host/runtime/study_options.hpp"

namespace rikaku {

struct PathQuery {
    LatLon tx;
    double tx_height_m = 0; ///< Above the ground, as is `rx_height_m`.
    LatLon rx;
    double rx_height_m = 0;
    double frequency_mhz = 0;
    Polarization polarization = Polarization::vertical;
    double gains_dbi = 0; ///< Of both antennas together. Only P.452's troposcatter depends on it.
};

/// The basic transmission loss of each path, with the scenario's terrain and propagation settings. The scenario needs
/// no stations. Throws InputError or MachineError.
std::vector<double> path_losses_db(const std::filesystem::path& scenario, const std::vector<PathQuery>& paths,
                                   const StudyOptions& options = {});

/// The co-polar gain in the horizontal plane, at angles clockwise from the boresight. The antenna is one of the
/// catalogue, one of the scenario if that is not empty, or a pattern file, whose own gain is the default. Without a
/// frequency, F.699 has its curve for 1 to 70 GHz.
std::vector<double> antenna_gains_dbi(const std::string& antenna, std::optional<double> peak_dbi,
                                      const std::vector<double>& angles_deg, const std::filesystem::path& scenario = {},
                                      std::optional<double> frequency_mhz = {});

struct NamedSystem {
    std::string name;
    std::optional<double> bandwidth_mhz; ///< For one without a width of its own.
};

std::vector<double> irfs_db(const NamedSystem& wanted, const NamedSystem& unwanted,
                            const std::vector<double>& offsets_mhz, const std::filesystem::path& scenario = {});

} // namespace rikaku
