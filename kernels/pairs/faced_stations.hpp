#pragma once

#include "rikaku/kernels/pairs/network_view.hpp"
#include "rikaku/kernels/pairs/screen_tables.hpp"

#include <vector>

namespace rikaku {

/// Which of a network's rows some subjects face, and within what limits.
struct Scope {
    Role subjects;
    Range rows;
    Physics physics;
    PairSettings pairs;
};

/// Stations of one role, arranged for subjects of the other that come later. Their channel and carrier numbers are
/// those of `channels`. The terrain and patterns of `physics` must outlive this.
class FacedStations {
public:
    FacedStations(const Physics& physics, Channels channels, std::vector<Transmitter> transmitters);
    FacedStations(const Physics& physics, Channels channels, std::vector<Receiver> receivers);
    FacedStations(const FacedStations&) = delete;
    FacedStations(FacedStations&&) = delete;
    FacedStations& operator=(const FacedStations&) = delete;
    FacedStations& operator=(FacedStations&&) = delete;
    ~FacedStations() = default;

    /// To widen its bounds, before any view is taken.
    ScreenTables& screen() { return screen_; }

    /// It has no subjects.
    NetworkView view() const;
    const Physics& physics() const { return physics_; }
    const Channels& channels() const { return channels_; }

    template <class Subject>
    NearCubes near(const std::vector<Subject>& subjects) const {
        return neighbours_.near(subjects);
    }

private:
    Role subjects_;
    Channels channels_;
    Physics physics_;
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    Neighbours neighbours_;
    ScreenTables screen_;
};

} // namespace rikaku
