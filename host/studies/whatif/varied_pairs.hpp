#pragma once

// The pair engine for several cases at once. A back end screens the envelope of all cases and scans each path once.
// Each case then has its own bounds and its own sum, and a anchor is finished when every case is.

#include "rikaku/host/studies/whatif/varied_stations.hpp"
#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/backends/scan_jobs.hpp"

#include <functional>

namespace rikaku {

struct VariedRules {
    SkipRules rules;
    /// Go on until the envelope's skipped pairs are within the tolerance of the limit, so that a verdict can be
    /// given for any mixture of the cases.
    bool allows_mixing = false;
};

/// One anchor and the pairs that it has evaluated, which are the same in every case.
class VariedAnchor {
public:
    VariedAnchor() = default;
    /// `view` has the anchor at `index`.
    VariedAnchor(const VariedStations& stations, const NetworkView& view, int index, VariedEnd own,
                 std::vector<Candidate> candidates);

    int row() const { return view_->anchor_station(index_).row; }
    const EndCase& own(int c) const { return own_.cases[c]; }
    const InterferenceSum& sum(int c) const { return sums_[c]; }
    /// The most that the skipped pairs can give, whichever case each station takes its pattern from.
    double mixed_skipped_mw() const { return rest_mw_[pair_count()]; }

    int pair_count() const { return static_cast<int>(passages_.size() / stations_->times().size()); }
    int other_row(int pair) const { return view_->peer_station(candidates_[pair].other()).row; }
    /// With each end as in its own case. The kind is `out_of_scope` if their channels are.
    PairRecord record(int pair, int own_case, int other_case) const;
    /// In the first case, but with those decibels more at each end, up to its peak gain.
    PairRecord relaxed_record(int pair, double tx_db, double rx_db) const;
    const Passage<float>& passage(int pair, int c = 0) const {
        return passages_[pair * stations_->times().size() + stations_->time_of(c)];
    }

private:
    friend class VariedPairs;

    struct Ends {
        Transmitter tx;
        Receiver rx;
    };

    Ends ends_of(int pair) const;
    void turn_to(Ends& ends, int own_case, int other_case) const;
    PairRecord record_with(const Ends& ends, const Passage<float>& passage, const PairGains<float>& gains) const;
    Limits limits_in(const EndCase& end) const { return view_->anchors_receive() ? end.limits : Limits{0, 0}; }

    /// How many more candidates to evaluate next; 0 once every case is finished.
    int next_round(const VariedRules& varied);
    bool all_cases_stop(const SkipRules& rules);
    int next_other(int ahead) const { return candidates_[pair_count() + ahead].other(); }
    void bound_each_case(const SkipRules& rules);
    /// Takes the next pairs, which are anchor `s`'s among the jobs.
    void add(const ScanJobs& jobs, int s, int count, bool in_lanes);
    void add_to_sums(int pair, const PairPath& path, const PathShape<float>& shape);

    const VariedStations* stations_ = nullptr;
    const NetworkView* view_ = nullptr;
    int index_ = 0;
    VariedEnd own_;
    std::vector<Candidate> candidates_;
    std::vector<double> rest_mw_; ///< The sum of each envelope bound and those after it.
    std::vector<InterferenceSum> sums_;
    std::vector<Passage<float>> passages_; ///< By pair, and then by time percentage.
    /// Each case's own bounds, for the candidates in `bounded_`. The envelope's serve for the weaker ones.
    std::vector<float> bounds_mw_;
    Range bounded_;
    bool is_bounded_ = false;
};

class VariedPairs {
public:
    /// It is given each finished anchor and its number, from several threads at once.
    using Visit = std::function<void(int, const VariedAnchor&)>;

    VariedPairs(const VariedStations& stations, const Engine& engine, const EngineOptions& options, bool allows_mixing);

    /// The anchors must be of the stations' other role. `end_of` gives each one's cases.
    template <class Anchor>
    void run(std::span<const Anchor> all, const std::function<VariedEnd(const Anchor&)>& end_of,
             const Visit& visit) const;

private:
    void run_round(const NetworkView& view, std::vector<VariedAnchor>& anchors, const std::vector<int>& wanted) const;

    const VariedStations* stations_;
    VariedRules rules_;
    Stages stages_;
    bool loses_in_lanes_;
    std::function<void(std::size_t)> advance_;
};

} // namespace rikaku
