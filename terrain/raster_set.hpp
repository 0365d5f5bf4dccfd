#pragma once

#include "rikaku/findings/finding.hpp"
#include "rikaku/terrain/mosaic.hpp"
#include "rikaku/terrain/raster.hpp"

#include <optional>
#include <string_view>

namespace rikaku {

/// What a set of rasters holds.
struct Quantity {
    std::string_view name;
    float least;
    float greatest;
    Resampling resampling;
    std::string_view remedy; ///< For a value out of range.
};

class ReadAhead;

/// Rasters of one quantity. The first that has a value at a place wins.
class RasterSet {
public:
    RasterSet() = default;
    /// A zip file stands for the rasters in it. Files of one entry, such as a folder, are put finest first.
    explicit RasterSet(const std::vector<std::filesystem::path>& files, const std::vector<int>& entry_of_file = {},
                       std::optional<double> metres_per_unit = {});

    /// What may be other than the user means, if the rasters are heights.
    std::vector<Finding> doubts() const;
    /// Leaves out the masks and previews that a folder, pattern or zip file holds beside its heights. It gives a
    /// warning for those that it knows only by guessing. Throws InputError for a picture among the rest.
    std::vector<Finding> keep_heights();
    /// The file that has the first say at a place. The set must not be empty.
    std::string file_at(LatLon place) const;

    bool empty() const { return rasters_.empty(); }
    const std::vector<Raster>& rasters() const { return rasters_; }
    bool covers(LatLon place) const;
    /// The rasters that reach into `bounds`.
    RasterSet within(const Bounds& bounds) const;
    std::vector<std::filesystem::path> files() const;
    /// The box around all of them. The set must not be empty.
    Bounds bounds() const;
    /// The lattice of the raster with the smallest cells. The set must not be empty.
    GridFrame finest_lattice() const;

    /// Reads the tiles that are marked in `needed`, and no more of the files than holds them. It takes those
    /// from `ahead` that are there already.
    Mosaic<float> read(const GridFrame& frame, const std::vector<std::uint8_t>& needed, const Quantity& quantity,
                       ReadAhead* ahead = nullptr) const;

private:
    std::vector<Raster> rasters_;
    std::vector<std::size_t> entry_ends_; ///< Where the rasters of each entry end, as the set was made.
};

/// A frame of whole tiles around `bounds`, whose cells are those of `lattice`.
GridFrame frame_around(const GridFrame& lattice, const Bounds& bounds);

} // namespace rikaku
