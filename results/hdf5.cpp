#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/chunks.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

namespace rikaku::hdf5 {
namespace {

constexpr unsigned creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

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

/// Writes a large dataset in chunks of so many bytes, with their checksums.
void write_chunks(const Handle& dataset, std::span<const char> bytes, std::size_t chunk_bytes, hsize_t chunk_rows,
                  std::size_t dimensions) {
    std::vector<char> chunk;
    chunk.reserve(chunk_bytes + sizeof(std::uint32_t));
    std::vector<hsize_t> corner(dimensions);
    for (std::size_t first = 0; first < bytes.size(); first += chunk_bytes, corner.front() += chunk_rows) {
        const std::span<const char> own = bytes.subspan(first, std::min(chunk_bytes, bytes.size() - first));
        chunk.assign(own.begin(), own.end());
        chunk.resize(chunk_bytes);
        add_checksum(chunk);
        checked(H5Dwrite_chunk(dataset.id(), H5P_DEFAULT, 0, corner.data(), chunk.size(), chunk.data()));
    }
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

void prepare_thread() {
    // After a full disk, the library's own clean-up at exit crashes on the file that it could not close.
    H5dont_atexit();
    checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

Handle file_access() {
    prepare_thread();
    Handle access(H5Pcreate(H5P_FILE_ACCESS));
    // A result never changes under its own name, and cluster file systems often refuse locks.
    checked(H5Pset_file_locking(access.id(), false, true));
    // Only from this version of the format on does the index of a dataset's chunks have a checksum.
    checked(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110));
    return access;
}

bool holds_whole_numbers(const Handle& dataset) {
    return H5Tget_class(Handle(H5Dget_type(dataset.id())).id()) == H5T_INTEGER;
}

Window::Window(const Handle& dataset, Range rows, Range columns)
    : in_memory(space_of({hsize_t(rows.size()), hsize_t(columns.size())})), in_file(H5Dget_space(dataset.id())) {
    const std::vector<hsize_t> start{hsize_t(rows.first), hsize_t(columns.first)};
    const std::vector<hsize_t> count{hsize_t(rows.size()), hsize_t(columns.size())};
    checked(H5Sget_simple_extent_ndims(in_file.id()) == 2
                ? H5Sselect_hyperslab(in_file.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr)
                : -1);
}

Object Object::create_file(const std::filesystem::path& file) {
    const Handle access = file_access();
    return Object(
        Handle(H5Fcreate(file.c_str(), H5F_ACC_TRUNC, ordered_properties(H5P_FILE_CREATE, true).id(), access.id())));
}

Object Object::shared() const {
    checked(H5Iinc_ref(handle_.id()));
    return Object(Handle(handle_.id()));
}

Object Object::group(const std::string& name) const {
    return Object(Handle(H5Gcreate2(handle_.id(), name.c_str(), H5P_DEFAULT,
                                    ordered_properties(H5P_GROUP_CREATE, true).id(), H5P_DEFAULT)));
}

Object Object::create_dataset(const Description& description, hid_t type, const Handle& space,
                              const Handle& properties) const {
    Object dataset(Handle(H5Dcreate2(handle_.id(), description.name.c_str(), type, space.id(), H5P_DEFAULT,
                                     properties.id(), H5P_DEFAULT)));
    dataset.set("units", description.units);
    dataset.set("long_name", description.long_name);
    if (const std::string_view units = description.units; units == "degrees_north" || units == "degrees_east") {
        dataset.set("standard_name", units == "degrees_north" ? "latitude" : "longitude");
    }
    return dataset;
}

Object Object::filled_dataset(const Description& description, const Values& values,
                              const std::vector<hsize_t>& shape) const {
    const Handle properties = ordered_properties(H5P_DATASET_CREATE, false);
    if (values.count == 0) {
        // netCDF knows a dimension of length 0 only as an unlimited one.
        const std::vector<hsize_t> chunk(shape.size(), 1);
        std::vector<hsize_t> most = shape;
        std::ranges::replace(most, 0, H5S_UNLIMITED);
        checked(H5Pset_chunk(properties.id(), static_cast<int>(chunk.size()), chunk.data()));
        return create_dataset(description, values.type.id(), space_of(shape, most.data()), properties);
    }
    constexpr std::size_t most_chunk_bytes = std::size_t{1} << 20U;
    constexpr std::size_t small_bytes = std::size_t{1} << 16U;
    const bool are_texts = H5Tget_class(values.type.id()) == H5T_STRING;
    const std::size_t bytes = values.count * H5Tget_size(values.type.id());
    std::vector<hsize_t> chunk = shape;
    if (shape.empty()) {
        checked(H5Pset_layout(properties.id(), H5D_COMPACT)); // It then lies in the header, which has a checksum.
    } else if (!are_texts) {
        const std::size_t chunks = (bytes + most_chunk_bytes - 1) / most_chunk_bytes;
        chunk.front() = (shape.front() + chunks - 1) / chunks;
        checked(H5Pset_chunk(properties.id(), static_cast<int>(chunk.size()), chunk.data()));
        // A chunk of zeros has the checksum 0, so a small one could be wiped unseen. Zeros are no valid deflate stream.
        checked(bytes < small_bytes ? H5Pset_deflate(properties.id(), 0) : 0);
        checked(H5Pset_fletcher32(properties.id()));
    }
    Object dataset = create_dataset(description, values.type.id(), space_of(shape), properties);
    dataset.length_ = values.count;
    if (are_texts || bytes < small_bytes) {
        checked(H5Dwrite(dataset.handle_.id(), values.type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data));
    } else {
        write_chunks(dataset.handle_, {static_cast<const char*>(values.data), bytes},
                     bytes / shape.front() * chunk.front(), chunk.front(), shape.size());
    }
    if (are_texts) {
        TextChecksum checksum;
        std::ranges::for_each(std::span(static_cast<const char* const*>(values.data), values.count),
                              [&](const char* text) { checksum.add(text); });
        dataset.set(TextChecksum::attribute, checksum.value());
    }
    checked(H5Dflush(dataset.handle_.id()));
    return dataset;
}

void Object::attach(const std::vector<const Object*>& axes) const {
    for (unsigned i = 0; i < axes.size(); ++i) {
        checked(H5DSattach_scale(handle_.id(), axes[i]->handle_.id(), i));
    }
}

Object Object::axis(const Description& description, const Values& values) const {
    Object scale = filled_dataset(description, values, {values.count});
    checked(H5DSset_scale(scale.handle_.id(), description.name.c_str()));
    return scale;
}

Object Object::dataset(const Description& description, const Values& values,
                       const std::vector<const Object*>& axes) const {
    std::vector<hsize_t> shape(axes.size());
    std::ranges::transform(axes, shape.begin(), &Object::length_);
    Object dataset = filled_dataset(description, values, shape);
    dataset.attach(axes);
    return dataset;
}

Object Object::early_dataset(Description description, const Values& values) const {
    description.name = "/early_" + description.name;
    return filled_dataset(description, values, {values.count});
}

void Object::adopt(const std::string& name, const Object& early, const Object& axis) const {
    checked(H5Lmove(handle_.id(), ("/early_" + name).c_str(), handle_.id(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    early.attach({&axis});
}

Object Object::grid(const Description& description, bool is_whole, const Object& down, const Object& across,
                    hsize_t chunk) const {
    const float no_number = std::numeric_limits<float>::quiet_NaN();
    const Values fill =
        is_whole ? Values{type_of(&no_whole_number), &no_whole_number, 1} : Values{type_of(&no_number), &no_number, 1};
    const std::vector<hsize_t> chunks{std::min(down.length_, chunk), std::min(across.length_, chunk)};
    const Handle properties = ordered_properties(H5P_DATASET_CREATE, false);
    checked(H5Pset_chunk(properties.id(), 2, chunks.data()));
    checked(H5Pset_shuffle(properties.id()));
    checked(H5Pset_deflate(properties.id(), 1));
    checked(H5Pset_fletcher32(properties.id()));
    checked(H5Pset_fill_value(properties.id(), fill.type.id(), fill.data));
    Object grid = create_dataset(description, fill.type.id(), space_of({down.length_, across.length_}), properties);
    grid.set_values("_FillValue", fill);
    grid.attach({&down, &across});
    return grid;
}

void Object::write_window(Range rows, Range columns, const std::vector<float>& cells) const {
    std::vector<int> words(cells.size());
    const bool is_whole = holds_whole_numbers(handle_);
    std::ranges::transform(cells, words.begin(), [&](float cell) {
        if (!is_whole) {
            return std::bit_cast<int>(cell);
        }
        return std::isnan(cell) ? int{no_whole_number} : static_cast<int>(cell);
    });
    std::array<hsize_t, 2> chunk{};
    checked(H5Pget_chunk(Handle(H5Dget_create_plist(handle_.id())).id(), 2, chunk.data()));
    for (const PackedChunk& packed : packed_chunks(words, columns.size(), int(chunk[0]), int(chunk[1]))) {
        const std::array<hsize_t, 2> corner{hsize_t(rows.first + packed.row), hsize_t(columns.first + packed.column)};
        checked(H5Dwrite_chunk(handle_.id(), H5P_DEFAULT, 0, corner.data(), packed.bytes.size(), packed.bytes.data()));
    }
    checked(H5Dflush(handle_.id()));
}

void Object::set_values(const std::string& name, const Values& values) const {
    const Handle space = space_of(values.count == 1 ? std::vector<hsize_t>() : std::vector<hsize_t>{values.count});
    const Handle attribute(
        H5Acreate2(handle_.id(), name.c_str(), values.type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute.id(), values.type.id(), values.data));
}

} // namespace rikaku::hdf5
