#pragma once

// As much of HDF5 as results need, written so that the file is also netCDF-4. Failures are MachineErrors.

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/span.hpp"

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace rikaku::hdf5 {

template <class Status>
Status checked(Status status) {
    if (status < 0) {
        throw MachineError(errno != 0 ? std::generic_category().message(errno) : "the HDF5 library failed");
    }
    errno = 0;
    return status;
}

/// Each thread calls this before it uses the library, which would otherwise print its errors.
void prepare_thread();

/// Owns an HDF5 identifier of any kind.
class Handle {
public:
    explicit Handle(hid_t id);
    Handle(const Handle&) = delete;
    Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
    Handle& operator=(const Handle&) = delete;
    Handle& operator=(Handle&&) = delete;
    ~Handle();

    hid_t id() const { return id_; }
    /// Closing writes what is buffered, so unlike the destructor this reports a failure.
    void close();

private:
    hid_t id_;
};

/// Also sets the library up.
Handle file_access();

/// What a grid of whole numbers holds where it was not computed.
inline constexpr std::int32_t no_whole_number = -1;
bool holds_whole_numbers(const Handle& dataset);

/// A rectangle of a grid.
struct Window {
    Window(const Handle& dataset, Range rows, Range columns);

    Handle in_memory;
    Handle in_file;
};

/// Values in memory, with their type.
struct Values {
    Handle type;
    const void* data;
    std::size_t count;
};

Handle type_of(const std::int8_t*);
Handle type_of(const std::int32_t*);
Handle type_of(const std::int64_t*);
Handle type_of(const float*);
Handle type_of(const double*);
Handle type_of(const char* const*);

template <class T>
Values values_of(const std::vector<T>& values) {
    return {type_of(values.data()), static_cast<const void*>(values.data()), values.size()};
}

struct Description {
    std::string name;
    std::string units;
    std::string long_name;
};

/// A file, a group or a dataset.
class Object {
public:
    /// Truncates the file.
    static Object create_file(const std::filesystem::path& file);

    /// Another handle to the same object.
    Object shared() const;
    Object group(const std::string& name) const;
    /// A dimension and its coordinates.
    Object axis(const Description& description, const Values& values) const;
    /// Without axes it is a scalar.
    Object dataset(const Description& description, const Values& values, const std::vector<const Object*>& axes) const;
    /// A list that is written before its group exists. It waits at the file's root until that group adopts it.
    Object early_dataset(Description description, const Values& values) const;
    void adopt(const std::string& name, const Object& early, const Object& axis) const;

    /// Chunked and compressed, and not computed anywhere until `write_window` says otherwise.
    Object grid(const Description& description, bool is_whole, const Object& down, const Object& across,
                hsize_t chunk) const;
    /// NaN stands for "not computed" in a grid of either type.
    /// The window must be of whole chunks, but where the grid ends.
    void write_window(Range rows, Range columns, const std::vector<float>& cells) const;

    void set(const std::string& name, const std::string& text) const { set(name, text.c_str()); }
    template <class T>
    void set(const std::string& name, T value) const {
        set_values(name, {type_of(&value), static_cast<const void*>(&value), 1});
    }
    void set_values(const std::string& name, const Values& values) const;

    void close() { handle_.close(); }

private:
    explicit Object(Handle handle) : handle_(std::move(handle)) {}

    Object create_dataset(const Description& description, hid_t type, const Handle& space,
                          const Handle& properties) const;
    Object filled_dataset(const Description& description, const Values& values,
                          const std::vector<hsize_t>& shape) const;
    void attach(const std::vector<const Object*>& axes) const;

    Handle handle_;
    hsize_t length_ = 0;
};

} // namespace rikaku::hdf5
