#pragma once

#include "rikaku/kernels/base/span.hpp"
#include "rikaku/kernels/base/type_list.hpp"

#include <any>
#include <span>
#include <stdexcept>
#include <vector>

namespace rikaku {

/// The lists of one type, of all anchors, one after another.
template <class T>
struct ResultColumn {
    std::vector<T> items;
    std::vector<std::size_t> starts{0}; ///< Where each anchor's items start, and where the last anchor's end.

    void reserve(std::size_t anchors, std::size_t item_count) {
        starts.reserve(anchors + 1);
        items.reserve(item_count);
    }

    void add_anchor(std::span<const T> own) {
        items.insert(items.end(), own.begin(), own.end());
        starts.push_back(items.size());
    }

    void append(const ResultColumn& later) {
        for (std::size_t anchor = 1; anchor < later.starts.size(); ++anchor) {
            starts.push_back(items.size() + later.starts[anchor]);
        }
        items.insert(items.end(), later.items.begin(), later.items.end());
    }
};

/// What an accumulator leaves for the host: for each type among its `Results`, one list for each anchor.
class PipelineResults {
public:
    template <class... Ts>
    explicit PipelineResults(TypeList<Ts...> /*types*/) : columns_{ResultColumn<Ts>()...} {}

    template <class T>
    const ResultColumn<T>& column() const {
        return *find<const ResultColumn<T>>(columns_);
    }
    template <class T>
    ResultColumn<T>& column() {
        return *find<ResultColumn<T>>(columns_);
    }

    /// The items of the anchors in a range.
    template <class T>
    std::span<const T> of(Range anchors) const {
        const ResultColumn<T>& all = column<T>();
        return std::span(all.items).subspan(all.starts[anchors.first],
                                            all.starts[anchors.last] - all.starts[anchors.first]);
    }
    template <class T>
    std::span<const T> of(int anchor) const {
        return of<T>({anchor, anchor + 1});
    }

private:
    template <class Column, class Columns>
    static Column* find(Columns& columns) {
        for (auto& column : columns) {
            if (auto* const found = std::any_cast<std::remove_const_t<Column>>(&column)) {
                return found;
            }
        }
        throw std::logic_error("the accumulator has no results of that type");
    }

    std::vector<std::any> columns_;
};

} // namespace rikaku
