#pragma once

// Where one victim's interference comes from, by the cells of a map.

#include "rikaku/host/studies/sharing/known_stations.hpp"

namespace rikaku {

/// One independent sampling of all deployments around a victim.
class Sources {
public:
    /// The model, the victim and the stations must outlive it. Samplings of different `round`s are independent.
    Sources(const SharingModel& model, const Sampler& sampler, const Victim& victim, const GridFrame& frame,
            const std::vector<KnownStation>& stations, int round);

    /// By cell: the sum of its devices, each counted with the weight of its level's bin. One more entry is for all
    /// devices outside the map.
    std::vector<double> weighed(const Histogram& weights) const;

    struct Cut {
        int cells; ///< How many must be kept free, from the start of the order.
        /// By bin: how much one more device would take of the victim's allowance, once they are.
        Histogram influence;
    };
    /// The fewest cells whose devices must go for the victim to pass, if cells are taken in that order.
    Cut cut(const std::vector<int>& order) const;

private:
    struct Source {
        float devices;
        float level_db;
        int spread;
        int cell;
    };

    /// The number of cells, if the place is outside the map.
    int cell_of(LatLon place) const;
    void take_samples(const Sampler& sampler, const SampleRequest& request);
    /// The scattered devices of the cells whose rank is in the range.
    Histogram histogram_of(const std::vector<int>& rank_of_cell, Range ranks) const;

    const SharingModel* model_;
    const Victim* victim_;
    GridFrame frame_;
    const std::vector<KnownStation>* stations_;
    std::vector<std::vector<Source>> sources_; ///< By deployment.
};

} // namespace rikaku
