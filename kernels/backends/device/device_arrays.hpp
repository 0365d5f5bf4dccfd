#pragma once

#include "rikaku/kernels/base/span.hpp"

#include <thrust/copy.h>
#include <thrust/device_vector.h>

#include <memory>
#include <vector>

namespace rikaku::device {

/// An array in the memory of a platform. It keeps its capacity, so batches allocate nothing once it is warm.
template <class Platform, class T>
class Array {
public:
    /// What it held is lost.
    void resize(std::size_t size) {
        if (size > storage_.size()) {
            storage_ = Storage(); // Freed first, so that the two never stand together.
            storage_ = Storage(size);
        }
        size_ = size;
    }

    void shrink(std::size_t size) { size_ = size; }

    void upload(const T* values, std::size_t count) {
        resize(count);
        if (count > 0) { // Thrust would hand a null pointer to memmove.
            thrust::copy(values, values + count, begin());
        }
    }

    void append_to(std::vector<T>& host) {
        host.resize(host.size() + size_);
        if (size_ > 0) {
            thrust::copy(begin(), end(), host.data() + (host.size() - size_));
        }
    }

    auto begin() { return storage_.begin(); }
    auto end() { return storage_.begin() + static_cast<std::ptrdiff_t>(size_); }
    Span<T> span() { return {thrust::raw_pointer_cast(storage_.data()), static_cast<std::uint32_t>(size_)}; }
    Span<const T> view() { return {span().data, span().size}; }

private:
    using Storage = thrust::device_vector<T, typename Platform::template Allocator<T>>;

    Storage storage_;
    std::size_t size_ = 0;
};

/// Replaces each span that it is shown by a copy on the platform, and owns the copies.
template <class Platform>
class Uploader {
public:
    template <class T>
    void operator()(Span<const T>& span) {
        auto array = std::make_shared<Array<Platform, T>>();
        array->upload(span.data, span.size);
        span = array->view();
        arrays_.push_back(std::move(array));
    }

private:
    std::vector<std::shared_ptr<void>> arrays_;
};

} // namespace rikaku::device
