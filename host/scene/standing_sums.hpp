#pragma once

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/runtime/session.hpp"

namespace rikaku {

/// Every receiver's sums, kept true while the session's network is edited. docs/architecture.md gives the reasoning.
class StandingSums {
public:
    struct Row {
        std::string id; ///< Empty if there is no such row.
        double margin_db = unread;
        std::vector<InterferenceSum> sums; ///< By criterion.
        std::vector<PairRecord> listed;
        float weakest_mw = 0; ///< The least bound of the pairs that were evaluated.
    };

    /// What an edit has replaced.
    struct Replaced {
        std::vector<std::pair<int, Row>> rows;
        /// By row and criterion, the sums of the skipped pairs that have grown.
        std::vector<std::tuple<int, int, double>> skipped_mw;
    };

    /// Evaluates what these rows' new stations can affect. If it throws, nothing has changed.
    Replaced follow(Session& session, const std::vector<int>& changed);
    /// Puts that back. `replaced.rows` then holds what was taken out.
    void restore(Replaced& replaced);

    /// There may be more than the network has.
    const std::vector<Row>& rows() const { return rows_; }

private:
    /// Marks the receivers that must evaluate this transmitter. The others add its bound to `more_mw`.
    void screen(Session& session, int sender, std::vector<bool>& is_stale, std::map<int, double>& more_mw) const;
    std::vector<std::pair<int, Row>> evaluate(Session& session, const std::vector<int>& rows);

    std::vector<Row> rows_;
    /// By transmitter, the receivers that have ever evaluated it. So an undo need not mend these.
    std::vector<std::vector<int>> victims_;
};

} // namespace rikaku
