#pragma once

#include "rikaku/kernels/backends/backends.hpp"

#include <atomic>
#include <mutex>
#include <span>

namespace rikaku::device {

/// Memory on a device. It is freed with its last copy.
struct Buffer {
    std::shared_ptr<void> memory;
    std::size_t bytes = 0;
};

/// Hands out the parts of one buffer, one after another. Without a buffer it only measures how much they would take.
class Arena {
public:
    Arena() = default;
    explicit Arena(Buffer buffer) : buffer_(std::move(buffer)) {}

    template <class T>
    Span<T> take(std::size_t count) {
        constexpr std::size_t alignment = 256;
        const std::size_t start = used_;
        used_ += (count * sizeof(T) + alignment - 1) / alignment * alignment;
        can_index_ = can_index_ && count <= std::size_t{std::numeric_limits<int>::max()};
        if (!buffer_.memory) {
            return {};
        }
        if (!fits_in(buffer_.bytes)) {
            throw std::logic_error("a device's working memory was measured wrongly");
        }
        return {reinterpret_cast<T*>(static_cast<char*>(buffer_.memory.get()) + start), std::uint32_t(count)};
    }

    void extend_to(std::size_t bytes) { used_ = max(used_, bytes); }
    std::size_t used() const { return used_; }
    std::size_t capacity() const { return buffer_.bytes; }
    /// Whether all parts so far fit into that many bytes, and are short enough for an int to index them.
    bool fits_in(std::size_t bytes) const { return used_ <= bytes && can_index_; }

private:
    Buffer buffer_;
    std::size_t used_ = 0;
    bool can_index_ = true;
};

/// How many indices a kernel runs: `most`, or fewer if an earlier kernel has left a smaller count in `counted`. The
/// kernel reads that count itself, so the host need not wait for it.
struct Extent {
    int most = 0;
    Span<const int> counted;

    RIKAKU_HOST_DEVICE int count() const { return counted.empty() ? most : min(most, counted[0]); }
};

/// One device's memory, and the counts of what it has been asked. A platform derives from it and adds the templates
/// `launch(extent, kernel)`, with a thread for each index, and `launch_warps(extent, kernel)`, with a warp for each.
///
/// Memory is taken before anything is planned on it. So processes that share a device cannot promise it twice.
class Device {
public:
    /// Hold it during every other call, and while kernels run.
    std::mutex mutex;

    explicit Device(const DeviceOptions& options) : options_(options) {}
    Device(const Device&) = delete;
    Device(Device&&) = delete;
    Device& operator=(const Device&) = delete;
    Device& operator=(Device&&) = delete;
    virtual ~Device() = default;

    /// Makes it the calling thread's device.
    virtual void select() const = 0;
    virtual DeviceFacts facts() const = 0;

    const DeviceOptions& options() const { return options_; }
    DeviceCounts& counts() { return counts_; }
    /// The part of this process's share that lasting arrays leave free.
    std::size_t spare_bytes();
    /// The most that `workspace` should be asked for.
    std::size_t batch_bytes(std::optional<std::size_t> most);

    /// Memory for lasting arrays. It takes the workspace back if it must. Throws MachineError if there is too little.
    Buffer allocate(std::size_t bytes);
    /// Replaces a buffer that has fewer bytes by a larger one. What it held is lost.
    void grow(Buffer& buffer, std::size_t bytes);
    /// Working memory for one call of a pipeline: `wanted` bytes if the device has them, and at least `least`. The
    /// device keeps it for the next call, and grows it to at most `limit`.
    Buffer workspace(std::size_t least, std::size_t wanted, std::size_t limit);

    /// Copies `to.size` items. The source may change as soon as this returns.
    template <class T>
    void upload(Span<T> to, const T* from) {
        if (!to.empty()) {
            counts_.bytes_to_device += std::int64_t(to.size * sizeof(T));
            copy_to_device(to.data, from, to.size * sizeof(T));
        }
    }

    /// Waits for all kernels, and adds the items to the end of `to`.
    template <class T>
    void download(Span<T> from, std::vector<std::remove_const_t<T>>& to) {
        to.resize(to.size() + from.size);
        if (!from.empty()) {
            ++counts_.waits;
            counts_.bytes_from_device += std::int64_t(from.size * sizeof(T));
            copy_to_host(&to[to.size() - from.size], from.data, from.size * sizeof(T));
        }
    }
    template <class T>
    std::vector<std::remove_const_t<T>> download(Span<T> from) {
        std::vector<std::remove_const_t<T>> items;
        download(from, items);
        return items;
    }

    template <class T>
    void clear(Span<T> items) {
        if (!items.empty()) {
            fill_with_zeros(items.data, items.size * sizeof(T));
        }
    }

    /// Replaces each span that `visit_all(visit)` shows by a copy on the device. One buffer holds all the copies.
    template <class VisitAll>
    Buffer upload_spans(const VisitAll& visit_all, Buffer reused = {}) {
        Arena measure;
        auto count = [&]<class T>(Span<const T>& span) { measure.take<T>(span.size); };
        visit_all(count);
        grow(reused, measure.used());
        Arena arena(reused);
        auto copy = [&]<class T>(Span<const T>& span) {
            const Span<T> on_device = arena.take<T>(span.size);
            upload(on_device, span.data);
            span = on_device.view();
        };
        visit_all(copy);
        return reused;
    }

protected:
    /// Null if the device is too full. Freeing the memory must never throw, not even after a kernel has faulted.
    virtual std::shared_ptr<void> allocate_bytes(std::size_t bytes) = 0;
    virtual void copy_to_device(void* to, const void* from, std::size_t bytes) = 0;
    virtual void copy_to_host(void* to, const void* from, std::size_t bytes) = 0;
    virtual void fill_with_zeros(void* to, std::size_t bytes) = 0;
    virtual std::size_t free_bytes() const = 0;
    /// The working memory if the user names none.
    virtual std::size_t default_batch_bytes() const = 0;

private:
    Buffer try_allocate(std::size_t bytes);
    std::size_t share_bytes();

    DeviceOptions options_;
    DeviceCounts counts_;
    std::optional<std::size_t> share_bytes_;
    /// Buffers may outlive the device, and each takes its bytes off this when it is freed.
    std::shared_ptr<std::atomic<std::size_t>> used_bytes_ = std::make_shared<std::atomic<std::size_t>>(0);
    Buffer workspace_;
};

} // namespace rikaku::device
