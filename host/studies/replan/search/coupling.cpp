#include "rikaku/host/studies/replan/search/coupling.hpp"

#include <algorithm>
#include <utility>

namespace rikaku::planning {

Coupling::Coupling(std::vector<Incoming> incoming) : incoming_(std::move(incoming)), outgoing_(incoming_.size()) {
    std::vector<int> counts(incoming_.size());
    for (const Incoming& receiver : incoming_) {
        std::ranges::for_each(receiver.edges, [&](const Edge& edge) { ++counts[edge.row]; });
        edge_count_ += std::ssize(receiver.edges);
        scanned_ += receiver.scanned;
    }
    for (int row = 0; row < std::ssize(incoming_); ++row) {
        for (Edge edge : incoming_[row].edges) {
            const int source = std::exchange(edge.row, row);
            outgoing_[source].reserve(counts[source]);
            outgoing_[source].push_back(edge);
        }
    }
}

} // namespace rikaku::planning
