#include "rikaku/host/runtime/ranks.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <mutex>
#include <thread>

namespace rikaku {
namespace {

int count_of(std::size_t bytes) {
    if (bytes > std::numeric_limits<int>::max()) {
        throw MachineError("a block's results exceed 2 GiB, which MPI cannot send; lower pairs.margin_cap_db");
    }
    return static_cast<int>(bytes);
}

Ranks::Place place_in(MPI_Comm group) {
    Ranks::Place place;
    MPI_Comm_rank(group, &place.rank);
    MPI_Comm_size(group, &place.count);
    return place;
}

/// MPI's own waits spin, which would take a core from the threads that compute. Its errors end the job by themselves.
class MpiRanks final : public Ranks {
public:
    MpiRanks() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
        if (provided < MPI_THREAD_SERIALIZED) {
            throw MachineError("this MPI library cannot be called from threads");
        }
        in_job_ = place_in(MPI_COMM_WORLD);
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        on_node_ = place_in(node);
        sched_getaffinity(0, sizeof node_cpus_, &node_cpus_);
        MPI_Allreduce(MPI_IN_PLACE, &node_cpus_, sizeof node_cpus_, MPI_BYTE, MPI_BOR, node);
        MPI_Comm_free(&node);
    }
    MpiRanks(const MpiRanks&) = delete;
    MpiRanks(MpiRanks&&) = delete;
    MpiRanks& operator=(const MpiRanks&) = delete;
    MpiRanks& operator=(MpiRanks&&) = delete;
    ~MpiRanks() override { MPI_Finalize(); }

    Place in_job() const override { return in_job_; }
    Place on_node() const override { return on_node_; }
    cpu_set_t node_cpus() const override { return node_cpus_; }

    void broadcast(Bytes& bytes) override {
        int size = count_of(bytes.size());
        complete([&](MPI_Request* request) { MPI_Ibcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD, request); });
        bytes.resize(size);
        complete([&](MPI_Request* request) { MPI_Ibcast(bytes.data(), size, MPI_BYTE, 0, MPI_COMM_WORLD, request); });
    }

    void send(int to, int tag, const Bytes& bytes) override {
        complete([&](MPI_Request* request) {
            MPI_Isend(bytes.data(), count_of(bytes.size()), MPI_BYTE, to, tag, MPI_COMM_WORLD, request);
        });
    }

    std::optional<Message> receive(int tag) override {
        constexpr int tries = 12;
        MPI_Message match = MPI_MESSAGE_NULL;
        MPI_Status status{};
        // A probe looks before it lets messages in, so one that has just come needs a second.
        const auto probe = [&](int* found) {
            for (int look = 0; look < 2 && *found == 0; ++look) {
                MPI_Improbe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, found, &match, &status);
            }
        };
        if (!poll(probe, tries, is_first() ? longest_pause : shortest_pause)) {
            return std::nullopt;
        }
        int size = 0;
        Message message{status.MPI_SOURCE, {}};
        complete([&](MPI_Request* request) {
            MPI_Get_count(&status, MPI_BYTE, &size);
            message.bytes.resize(size);
            MPI_Imrecv(message.bytes.data(), size, MPI_BYTE, &match, request);
        });
        return message;
    }

    void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

private:
    static constexpr std::chrono::microseconds shortest_pause{20};
    static constexpr std::chrono::microseconds longest_pause{1000};

    bool is_first() const { return in_job_.rank == 0; }

    /// Asks ever more seldom, until `test` sets its flag or the tries are used up.
    template <class Test>
    bool poll(const Test& test, std::int64_t tries, std::chrono::microseconds pause) {
        for (; tries > 0; --tries, pause = std::min(longest_pause, pause * 3 / 2)) {
            int done = 0;
            std::unique_lock lock(mutex_);
            test(&done);
            lock.unlock();
            if (done != 0) {
                return true;
            }
            std::this_thread::sleep_for(pause);
        }
        return false;
    }

    template <class Start>
    void complete(const Start& start) {
        MPI_Request request = MPI_REQUEST_NULL;
        std::unique_lock lock(mutex_);
        start(&request);
        lock.unlock();
        poll([&](int* done) { MPI_Test(&request, done, MPI_STATUS_IGNORE); }, std::numeric_limits<std::int64_t>::max(),
             shortest_pause);
    }

    std::mutex mutex_;
    Place in_job_;
    Place on_node_;
    cpu_set_t node_cpus_{};
};

} // namespace

std::unique_ptr<Ranks> make_mpi_ranks() { return std::make_unique<MpiRanks>(); }

} // namespace rikaku
