#include "rikaku/results/hdf5.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <limits>
#include <system_error>

namespace rikaku::hdf5 {
namespace {

constexpr hsize_t map_chunk = 256;
constexpr unsigned creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

template <class Status>
Status checked(Status status) {
    if (status < 0) {
        throw MachineError(errno != 0 ? std::generic_category().message(errno) : "the HDF5 library failed");
    }
    errno = 0;
    return status;
}

/// netCDF lists variables and attributes in the order in which they were made.
Handle ordered_properties(hid_t kind, bool holds_links) {
    Handle properties(H5Pcreate(kind));
    checked(H5Pset_attr_creation_order(properties.id(), creation_order));
    checked(H5Pset_obj_track_times(properties.id(), false));
    if (holds_links) {
        checked(H5Pset_link_creation_order(properties.id(), creation_order));
    }
    return properties;
}

Handle space_of(const std::vector<hsize_t>& shape, const hsize_t* limits = nullptr) {
    return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                                : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), limits));
}

} // namespace

Handle::Handle(hid_t id) : id_(checked(id)) {}

Handle::~Handle() {
    if (id_ >= 0) {
        H5Idec_ref(id_);
    }
}

void Handle::close() { checked(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

Handle type_of(const std::int8_t* /*values*/) { return Handle(H5Tcopy(H5T_NATIVE_INT8)); }
Handle type_of(const std::int32_t* /*values*/) { return Handle(H5Tcopy(H5T_NATIVE_INT32)); }
Handle type_of(const std::int64_t* /*values*/) { return Handle(H5Tcopy(H5T_NATIVE_INT64)); }
Handle type_of(const float* /*values*/) { return Handle(H5Tcopy(H5T_NATIVE_FLOAT)); }
Handle type_of(const double* /*values*/) { return Handle(H5Tcopy(H5T_NATIVE_DOUBLE)); }

Handle type_of(const char* const* /*values*/) {
    Handle type(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(type.id(), H5T_VARIABLE));
    checked(H5Tset_cset(type.id(), H5T_CSET_UTF8));
    return type;
}

Object Object::create_file(const std::filesystem::path& file) {
    // After a full disk, the library's own clean-up at exit crashes on the file that it could not close.
    H5dont_atexit();
    checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // Nobody else knows the temporary name, and cluster file systems often refuse locks.
    checked(H5Pset_file_locking(access.id(), false, true));
    checked(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18));
    return Object(
        Handle(H5Fcreate(file.c_str(), H5F_ACC_TRUNC, ordered_properties(H5P_FILE_CREATE, true).id(), access.id())));
}

Object Object::group(const std::string& name) const {
    return Object(Handle(H5Gcreate2(handle_.id(), name.c_str(), H5P_DEFAULT,
                                    ordered_properties(H5P_GROUP_CREATE, true).id(), H5P_DEFAULT)));
}

Object Object::create_dataset(const Description& description, const Values& values,
                              const std::vector<hsize_t>& shape) const {
    const Handle properties = ordered_properties(H5P_DATASET_CREATE, false);
    // netCDF knows a dimension of length 0 only as an unlimited one.
    const bool is_empty = shape.size() == 1 && shape[0] == 0;
    const hsize_t unlimited = H5S_UNLIMITED;
    if (is_empty) {
        checked(H5Pset_chunk(properties.id(), 1, &map_chunk));
    }
    const bool is_map = shape.size() == 2 && H5Tequal(values.type.id(), H5T_NATIVE_FLOAT) > 0;
    const float nothing = std::numeric_limits<float>::quiet_NaN();
    if (is_map) {
        const std::vector<hsize_t> chunk{std::min(shape[0], map_chunk), std::min(shape[1], map_chunk)};
        checked(H5Pset_chunk(properties.id(), 2, chunk.data()));
        checked(H5Pset_shuffle(properties.id()));
        checked(H5Pset_deflate(properties.id(), 1));
        checked(H5Pset_fill_value(properties.id(), H5T_NATIVE_FLOAT, &nothing));
    }
    Object dataset(Handle(H5Dcreate2(handle_.id(), description.name.c_str(), values.type.id(),
                                     space_of(shape, is_empty ? &unlimited : nullptr).id(), H5P_DEFAULT,
                                     properties.id(), H5P_DEFAULT)),
                   values.count);
    if (!is_empty) {
        checked(H5Dwrite(dataset.handle_.id(), values.type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data));
        checked(H5Dflush(dataset.handle_.id()));
    }
    dataset.set("units", description.units);
    dataset.set("long_name", description.long_name);
    if (is_map) {
        dataset.set("_FillValue", nothing);
    }
    return dataset;
}

Object Object::axis(const Description& description, const Values& values) const {
    Object scale = create_dataset(description, values, {values.count});
    checked(H5DSset_scale(scale.handle_.id(), description.name.c_str()));
    return scale;
}

Object Object::dataset(const Description& description, const Values& values,
                       const std::vector<const Object*>& axes) const {
    std::vector<hsize_t> shape(axes.size());
    std::ranges::transform(axes, shape.begin(), &Object::length_);
    Object dataset = create_dataset(description, values, shape);
    for (unsigned i = 0; i < axes.size(); ++i) {
        checked(H5DSattach_scale(dataset.handle_.id(), axes[i]->handle_.id(), i));
    }
    return dataset;
}

void Object::set_values(const std::string& name, const Values& values) const {
    const Handle space = space_of(values.count == 1 ? std::vector<hsize_t>() : std::vector<hsize_t>{values.count});
    const Handle attribute(
        H5Acreate2(handle_.id(), name.c_str(), values.type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute.id(), values.type.id(), values.data));
}

} // namespace rikaku::hdf5
