#pragma once

#include "rikaku/kernels/pairs/screen.hpp"

#include <vector>

namespace rikaku {

/// Owns a `ScreenView`.
class ScreenTables {
public:
    ScreenTables() = default;
    ScreenTables(const Physics& physics, const std::vector<Transmitter>& transmitters);

    ScreenView view() const;

private:
    void tabulate_gains(const PatternTable& patterns);
    void tabulate_path_gains(const Physics& physics);
    void fill_columns(const std::vector<Transmitter>& transmitters);

    ScreenView scalars_;
    std::vector<float> columns_;
    std::vector<int> channel_;
    std::vector<int> gain_base_;
    std::vector<int> path_gain_base_;
    std::vector<float> gains_;
    std::vector<float> path_gains_;
};

} // namespace rikaku
