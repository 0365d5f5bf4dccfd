#pragma once

#include "rikaku/results/hdf5.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <span>
#include <tbb/parallel_for.h>

namespace rikaku {

/// Rows are wide, so this waits mostly for memory, and two threads are twice as fast as one.
template <class Row, class Field>
auto column_of(std::span<const Row> rows, const Field& field) {
    constexpr std::size_t rows_per_task = 8192;
    std::vector<std::decay_t<std::invoke_result_t<Field, const Row&>>> values(rows.size());
    tbb::parallel_for(std::size_t{0}, rows.size(), rows_per_task, [&](std::size_t first) {
        std::ranges::transform(rows.subspan(first, std::min(rows_per_task, rows.size() - first)), &values[first],
                               field);
    });
    return values;
}

/// Writes datasets of a group that have one entry for each row.
template <class Row>
class TableWriter {
public:
    TableWriter(const hdf5::Object& group, std::span<const Row> rows, const hdf5::Description& axis, int first = 0)
        : rows_(rows), group_(group.shared()), axis_(group_.axis(axis, hdf5::values_of(numbers(first)))),
          names_{axis.name} {}

    template <class Field>
    hdf5::Object add(const hdf5::Description& description, const Field& field) const {
        names_.insert(description.name);
        return group_.dataset(description, hdf5::values_of(column_of(rows_, field)), {&axis_});
    }
    /// Adds a dataset that is written already.
    void adopt(const std::string& name, const hdf5::Object& early) const {
        names_.insert(name);
        group_.adopt(name, early, axis_);
    }

    const hdf5::Object& axis() const { return axis_; }
    bool has(const std::string& name) const { return names_.contains(name); }

private:
    std::vector<std::int32_t> numbers(int first) const {
        std::vector<std::int32_t> numbers(rows_.size());
        std::iota(numbers.begin(), numbers.end(), first);
        return numbers;
    }

    std::span<const Row> rows_;
    hdf5::Object group_;
    hdf5::Object axis_;
    mutable std::set<std::string> names_;
};

} // namespace rikaku
