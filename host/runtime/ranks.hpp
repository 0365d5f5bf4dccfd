#pragma once

#include "rikaku/results/checkpoint/bytes.hpp"

#include <sched.h>

#include <memory>
#include <optional>

namespace rikaku {

/// The processes that run one study. The first leads: it deals out the blocks and writes the files. Threads may call
/// `send` and `receive` at once, and no call keeps a core busy while it waits.
class Ranks {
public:
    struct Place {
        int rank = 0;
        int count = 1;
    };

    struct Message {
        int from;
        Bytes bytes;
    };

    Ranks() = default;
    Ranks(const Ranks&) = delete;
    Ranks(Ranks&&) = delete;
    Ranks& operator=(const Ranks&) = delete;
    Ranks& operator=(Ranks&&) = delete;
    virtual ~Ranks() = default;

    virtual Place in_job() const = 0;
    virtual Place on_node() const = 0;
    /// Those that any rank of this node may run on.
    virtual cpu_set_t node_cpus() const = 0;

    /// All get the first rank's bytes.
    virtual void broadcast(Bytes& bytes) = 0;
    virtual void send(int to, int tag, const Bytes& bytes) = 0;
    /// Nothing if no message has come within a few milliseconds.
    virtual std::optional<Message> receive(int tag) = 0;
    /// Ends every rank with this exit status.
    virtual void abort(int status) = 0;
};

inline bool leads(const Ranks* ranks) { return ranks == nullptr || ranks->in_job().rank == 0; }

/// Null unless a launcher, such as mpirun or srun, started this process as one of several. Throws MachineError if
/// they cannot reach each other.
std::unique_ptr<Ranks> join_ranks();

/// Initialises MPI. Null if the build has none.
std::unique_ptr<Ranks> make_mpi_ranks();

} // namespace rikaku
