#pragma once

#include "rikaku/kernels/base/type_list.hpp"

#include <tuple>
#include <vector>

namespace rikaku::cpu {

/// One of an anchor's lists on the CPU. It grows as it is needed, so it has no use for the accumulator's `Room`.
template <class T>
class HostList {
public:
    explicit HostList(std::vector<T>& items) : items_(&items) {}

    int size() const { return static_cast<int>(items_->size()); }
    T* data() const { return items_->data(); }
    T& operator[](int index) const { return (*items_)[index]; }
    void push_back(const T& item) const { items_->push_back(item); }
    void resize(int size) const { items_->resize(size); }

private:
    std::vector<T>* items_;
};

template <class Types>
struct HostLists;

/// All lists of one anchor.
template <class... Ts>
struct HostLists<TypeList<Ts...>> {
    using Storage = std::tuple<std::vector<Ts>...>;

    Storage* storage;

    template <class T>
    HostList<T> get() const {
        return HostList<T>(std::get<std::vector<T>>(*storage));
    }
    void clear() const { (std::get<std::vector<Ts>>(*storage).clear(), ...); }
};

} // namespace rikaku::cpu
