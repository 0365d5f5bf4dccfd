#pragma once

#include "rikaku/kernels/pairs/network_view.hpp"
#include "rikaku/kernels/pairs/screen_tables.hpp"
#include "rikaku/kernels/profile/fan.hpp"

#include <functional>
#include <memory>
#include <span>

namespace rikaku {

/// Where the engine's stations come from. Every study gives it one of these, and `Arrangement` does the rest.
struct StationSource {
    Role anchors = Role::receiver;
    Range peers; ///< The rows that the anchors face.
    Physics physics;
    std::shared_ptr<const Channels> channels; ///< The stations' channel and carrier numbers are its.
    std::function<bool(Role, int row)> has;   ///< Whether the row has such a station.
    std::function<Transmitter(int row)> transmitter;
    std::function<Receiver(int row)> receiver;
    /// A map's probe on each of its channels. Only those of the anchors' role count.
    std::vector<std::pair<Transmitter, Receiver>> probes;
    ScreenEnvelopes envelopes{};
    std::shared_ptr<const RayFan> fan; ///< It owns the arrays of the fan in `physics`.

    /// From now on, each row's stations go through `change`, which takes either kind.
    template <class Change>
    void adjust(const Change& change) {
        const auto after = [=](const auto& before) {
            return [=](int row) {
                auto item = before(row);
                change(item);
                return item;
            };
        };
        transmitter = after(transmitter);
        receiver = after(receiver);
    }
};

/// Owns some `Anchors`.
struct AnchorList {
    std::vector<Transmitter> transmitters;
    std::vector<Receiver> receivers;
    NearCubes near;
    ProbePlaces places{};
    /// The number of anchors before each row that was asked for, and of them all.
    std::vector<int> before;

    Anchors view() const { return {span_of(transmitters), span_of(receivers), near.view(), places}; }
};

/// A source's peers, sorted and tabulated for the screen. Whatever the source reads must outlive it.
class Arrangement {
public:
    explicit Arrangement(StationSource source);

    const StationSource& source() const { return source_; }
    /// It has no anchors.
    NetworkView view() const;
    NetworkView view(const AnchorList& anchors) const;

    /// The stations of those rows that have one of the anchors' role.
    AnchorList anchors(std::span<const int> rows) const;
    /// The source's probe on one of its channels. The places must outlive the list.
    AnchorList probes(std::size_t channel, const ProbePlaces& places) const;

    /// Where a row's station stands among the peers. It must have one.
    int peer_of(int row) const { return slot_of_row_[row - source_.peers.first]; }

    /// Takes some rows from the source again, after an edit. Its cost grows with their number, and hardly with that of
    /// the others. The source's channels must be as they were, and its patterns may have grown. Older views are void.
    void update(std::span<const int> rows, int last_peer, const PatternTable& patterns);

private:
    template <class Work>
    void with_peers(const Work& work);
    template <class T>
    void arrange(std::vector<T>& peers, const std::function<T(int)>& station_of);
    template <class T>
    void replace(int row, std::vector<T>& peers, const std::function<T(int)>& station_of);
    Role peer_role() const { return source_.anchors == Role::receiver ? Role::transmitter : Role::receiver; }

    StationSource source_;
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    std::vector<int> slot_of_row_; ///< From the first of the peers' rows; -1 if a row has had no station.
    Neighbours neighbours_;
    ScreenTables screen_;
};

} // namespace rikaku
