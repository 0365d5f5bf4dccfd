#pragma once

// Systems, patterns and models that are used outside the band that they are meant for.

#include "rikaku/scenarios/scenario.hpp"

#include <map>

namespace rikaku {

/// Collects such uses, and gives one warning for each system, pattern or model.
class BandWatch {
public:
    explicit BandWatch(const Scenario& scenario) : scenario_(&scenario) {}

    /// `user` is the id of a row, or the name of a map.
    void note_system(const std::string& name, double frequency_mhz, const std::string& user);
    void note_antenna(const std::string& name, double frequency_mhz, const std::string& user);
    void note_model(double frequency_mhz, const std::string& user);

    std::vector<std::string> warnings() const;

private:
    struct Misuse {
        std::string first_user;
        double first_mhz = 0;
        std::string last_user;
        int users = 0;
    };
    void note(const std::string& what, double frequency_mhz, const std::string& user);

    const Scenario* scenario_;
    std::map<std::string, Misuse> misuses_;
};

/// Looks at every station and probe. The model is looked at only for probes and new links, since a run flags the
/// others.
void warn_of_bands(const Scenario& scenario, Faults& faults);

} // namespace rikaku
