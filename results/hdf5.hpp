#pragma once

// As much of HDF5 as results need, written so that the file is also netCDF-4. Failures are MachineErrors.

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace rikaku::hdf5 {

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
    return {type_of(values.data()), values.data(), values.size()};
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

    Object group(const std::string& name) const;
    /// A dimension and its coordinates.
    Object axis(const Description& description, const Values& values) const;
    /// Without axes it is a scalar. A float dataset of two dimensions is compressed, with NaN as its fill value.
    Object dataset(const Description& description, const Values& values, const std::vector<const Object*>& axes) const;

    void set(const std::string& name, const std::string& text) const { set(name, text.c_str()); }
    template <class T>
    void set(const std::string& name, T value) const {
        set_values(name, {type_of(&value), &value, 1});
    }
    void set_values(const std::string& name, const Values& values) const;

    void close() { handle_.close(); }

private:
    explicit Object(Handle handle, hsize_t length = 0) : handle_(std::move(handle)), length_(length) {}

    Object create_dataset(const Description& description, const Values& values,
                          const std::vector<hsize_t>& shape) const;

    Handle handle_;
    hsize_t length_;
};

} // namespace rikaku::hdf5
