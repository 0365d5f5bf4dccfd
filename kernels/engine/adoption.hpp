#pragma once

// Trials in which only some of a variant's antennas change. A lottery draws those antennas.

#include "rikaku/kernels/base/lottery.hpp"
#include "rikaku/kernels/engine/cases.hpp"

#include <array>

namespace rikaku {

/// All trials of one variant.
struct AdoptionTask {
    int c;
    Range lotteries;

    RIKAKU_HOST_DEVICE int words() const { return (lotteries.size() + 31) / 32; }
};

/// The keys by which a lottery knows the two antennas of a link.
struct AntennaKeys {
    std::uint64_t tx;
    std::uint64_t rx;
};

/// A pair's level under each mixture. The index is 2 if the receiver changes, plus 1 if the transmitter does.
struct MixedLevels {
    std::uint64_t tx_key;
    std::array<double, 4> mw;
};

/// One bit for each of 32 trials of a task: it is set if the receiver fails in that trial. A receiver that can fail at
/// all has the task's words one after another.
struct FailedTrials {
    int task;
    std::uint32_t bits;
};

/// A receiver's interference if the antennas that win the lottery change.
RIKAKU_HOST_DEVICE inline double drawn_sum_mw(const Lottery& lottery, std::uint64_t rx_key, const MixedLevels* levels,
                                              int pairs) {
    const int own = lottery.wins(rx_key) ? 2 : 0;
    double sum_mw = 0;
    for (int rank = 0; rank < pairs; ++rank) {
        sum_mw += levels[rank].mw[own + (lottery.wins(levels[rank].tx_key) ? 1 : 0)];
    }
    return sum_mw;
}

/// Adds a task's `FailedTrials` to those of a receiver that passes in the baseline. If an earlier criterion has added
/// them, this one sets its bits in the same words.
template <class Team, class Lists>
RIKAKU_HOST_DEVICE void try_adoption(const Team& team, const VariedAnchor<Lists>& victim, int number,
                                     const AdoptionTask& task, const Span<const Lottery>& lotteries,
                                     const Span<const AntennaKeys>& keys) {
    const int pairs = victim.plain().evaluated();
    const auto levels = victim.plain().template list<MixedLevels>();
    const auto failed = victim.plain().template list<FailedTrials>();
    // An antenna that is aimed off its far end changes the wanted level too.
    const double before_dbm = victim.limits(0).aggregate_dbm;
    const double after_dbm = victim.limits(task.c).aggregate_dbm;
    const double by_tx_db = victim.receiver(task.c).by_tx_antenna_db;
    const auto limit_mw = [=](bool rx_changes, bool tx_changes) {
        return from_db((rx_changes ? after_dbm - by_tx_db : before_dbm) + (tx_changes ? by_tx_db : 0));
    };
    team.once([&] { levels.resize(pairs); });
    for_each_index(team, pairs, [&](int rank) {
        levels[rank].tx_key = keys[victim.peer_row(rank)].tx;
        for (int mixture = 0; mixture < 4; ++mixture) {
            levels[rank].mw[mixture] = level_mw(victim.record(rank, mixture / 2 * task.c, mixture % 2 * task.c));
        }
    });
    const bool has_words = failed.size() > 0 && failed[failed.size() - 1].task == number;
    const int first = failed.size() - (has_words ? task.words() : 0);
    const int words = team.decide([&] {
        double most_mw = 0;
        for (int rank = 0; rank < pairs; ++rank) {
            const std::array<double, 4>& mw = levels[rank].mw;
            most_mw += max(max(mw[0], mw[1]), max(mw[2], mw[3]));
        }
        failed.resize(first + (has_words || most_mw > limit_mw(after_dbm - by_tx_db < before_dbm, by_tx_db < 0)
                                   ? task.words()
                                   : 0));
        return failed.size() - first;
    });
    for_each_index(team, words, [&](int word) {
        std::uint32_t bits = has_words ? failed[first + word].bits : 0;
        for (int bit = 0; bit < min(32, task.lotteries.size() - 32 * word); ++bit) {
            const Lottery& lottery = lotteries[task.lotteries.first + 32 * word + bit];
            const AntennaKeys& own = keys[victim.row()];
            const double sum_mw = drawn_sum_mw(lottery, own.rx, levels.data(), pairs);
            bits |= (sum_mw > limit_mw(lottery.wins(own.rx), by_tx_db != 0 && lottery.wins(own.tx)) ? 1U : 0U) << bit;
        }
        failed[first + word] = {number, bits};
    });
}

} // namespace rikaku
