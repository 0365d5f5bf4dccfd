#pragma once

// Numbers, texts and lists of numbers as bytes, in the machine's byte order.

#include "rikaku/kernels/base/errors.hpp"

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace rikaku {

using Bytes = std::string;

template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>;

class ByteWriter {
public:
    template <class... T>
    void operator()(const T&... values) {
        (put(values), ...);
    }

    template <class List>
    void length_of(const List& list) {
        put(std::uint64_t{list.size()});
    }

    Bytes take() { return std::move(bytes_); }

private:
    template <Plain T>
    void put(const T& value) {
        append(&value, sizeof value);
    }
    template <Plain T>
    void put(const std::vector<T>& list) {
        length_of(list);
        append(list.data(), list.size() * sizeof(T));
    }
    void put(const std::string& text) {
        length_of(text);
        bytes_ += text;
    }

    void append(const void* data, std::size_t size) {
        if (size > 0) {
            bytes_.append(static_cast<const char*>(data), size);
        }
    }

    Bytes bytes_;
};

/// The bytes must outlive it. Throws InputError if they end too soon.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

    template <class... T>
    void operator()(T&... values) {
        (get(values), ...);
    }

    template <class List>
    void length_of(List& list) {
        std::uint64_t length = 0;
        get(length);
        require(length);
        list.resize(length);
    }

    /// The next bytes, as they are.
    std::string_view take(std::size_t size) {
        require(size);
        const std::string_view taken = rest_.substr(0, size);
        rest_.remove_prefix(size);
        return taken;
    }

    bool is_empty() const { return rest_.empty(); }

private:
    template <Plain T>
    void get(T& value) {
        copy(&value, sizeof value);
    }
    template <Plain T>
    void get(std::vector<T>& list) {
        length_of(list);
        copy(list.data(), list.size() * sizeof(T));
    }
    void get(std::string& text) {
        length_of(text);
        copy(text.data(), text.size());
    }

    void require(std::size_t size) const {
        if (size > rest_.size()) {
            throw InputError("a block of results is shorter than its study needs; run again without --resume");
        }
    }

    void copy(void* to, std::size_t size) {
        require(size);
        if (size > 0) {
            std::memcpy(to, rest_.data(), size);
            rest_.remove_prefix(size);
        }
    }

    std::string_view rest_;
};

template <class... T>
Bytes to_bytes(const T&... values) {
    ByteWriter writer;
    writer(values...);
    return writer.take();
}

template <class T>
T from_bytes(std::string_view bytes) {
    T value{};
    ByteReader{bytes}(value);
    return value;
}

} // namespace rikaku
