#pragma once

// Systems, patterns and models that are used outside the band that they are meant for.

#include "rikaku/scenarios/scenario.hpp"

#include <map>

namespace rikaku {

/// Such as "10700 to 11700 or 14400 to 15350".
Words band_words(const std::vector<Band>& bands);

/// Collects such uses, and gives one warning for each system, pattern or model.
class BandWatch {
public:
    explicit BandWatch(const Scenario& scenario) : scenario_(&scenario) {}

    /// `user` is the id of a row, or the name of a map.
    void note_system(const std::string& name, double frequency_mhz, const std::string& user);
    void note_antenna(const std::string& name, double frequency_mhz, const std::string& user);
    void note_model(double frequency_mhz, const std::string& user);

    std::vector<Finding> warnings() const;

private:
    struct Misuse {
        const char* thing; ///< A key of words.toml.
        std::string name;
        Words band;
        const char* unit;
        double first_mhz = 0;
        std::vector<std::string> users;
    };
    void note(const Misuse& misuse, const std::string& user);

    const Scenario* scenario_;
    std::map<std::pair<std::string, std::string>, Misuse> misuses_;
};

/// Looks at every station and probe. The model is looked at only for probes and new links, since a run flags the
/// others.
void warn_of_bands(const Scenario& scenario, Faults& faults);

} // namespace rikaku
