#include "rikaku/results/stored_result.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/chunks.hpp"
#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/result_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

using hdf5::checked;
using hdf5::Handle;

template <class Read>
auto reading(const StoredResult& result, const std::string& object, const Read& read) {
    try {
        return read();
    } catch (const MachineError&) {
        result.refuse(fmt::format("cannot read {}; the file is damaged, or is not a result of rikaku", object));
    }
}

std::size_t point_count(const Handle& space) { return checked(H5Sget_simple_extent_npoints(space.id())); }

/// Copies and frees the strings that HDF5 allocated.
std::vector<std::string> take_texts(const std::vector<char*>& pointers) {
    std::vector<std::string> texts;
    for (char* pointer : pointers) {
        texts.emplace_back(pointer != nullptr ? pointer : "");
        H5free_memory(pointer);
    }
    return texts;
}

Handle text_type() { return hdf5::type_of(static_cast<const char* const*>(nullptr)); }

void read_single_attribute(hid_t root, const std::string& object, const std::string& name, hid_t type, void* value) {
    const Handle attribute(H5Aopen_by_name(root, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    checked(point_count(Handle(H5Aget_space(attribute.id()))) == 1 ? H5Aread(attribute.id(), type, value) : -1);
}

StoredResult::Member member_named(const Handle& group, const std::string& name) {
    using Type = StoredResult::Type;
    const Handle object(H5Oopen(group.id(), name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object.id()) != H5I_DATASET) {
        return {name, Type::group, 0};
    }
    const Handle type(H5Dget_type(object.id()));
    const int dimensions = H5Sget_simple_extent_ndims(Handle(H5Dget_space(object.id())).id());
    if (H5Tget_class(type.id()) == H5T_FLOAT) {
        return {name, H5Tget_size(type.id()) == sizeof(float) ? Type::short_real : Type::real, dimensions};
    }
    return {name, H5Tget_class(type.id()) == H5T_STRING ? Type::text : Type::whole, dimensions};
}

/// Looks at the chunks as they are stored, which is much quicker than unpacking a large map.
bool has_sound_chunks(const Handle& dataset) {
    const Handle properties(H5Dget_create_plist(dataset.id()));
    const int filters = checked(H5Pget_nfilters(properties.id()));
    unsigned flags = 0;
    std::size_t no_values = 0;
    if (filters == 0 || H5Pget_filter2(properties.id(), filters - 1, &flags, &no_values, nullptr, 0, nullptr,
                                       nullptr) != H5Z_FILTER_FLETCHER32) {
        return true;
    }
    std::array<hsize_t, H5S_MAX_RANK> shape{};
    std::array<hsize_t, H5S_MAX_RANK> chunk{};
    std::array<hsize_t, H5S_MAX_RANK> corner{};
    const Handle space(H5Dget_space(dataset.id()));
    const int dimensions = checked(H5Sget_simple_extent_dims(space.id(), shape.data(), nullptr));
    checked(H5Pget_chunk(properties.id(), dimensions, chunk.data()));
    hsize_t unread = 0;
    checked(H5Dget_num_chunks(dataset.id(), space.id(), &unread));
    std::vector<char> bytes;
    for (int axis = 0; axis >= 0 && unread > 0;) {
        // A map has no chunk where nothing was computed.
        if (hsize_t size = 0; H5Dget_chunk_storage_size(dataset.id(), corner.data(), &size) >= 0 && size > 0) {
            std::uint32_t skipped_filters = 0;
            bytes.resize(size);
            checked(H5Dread_chunk(dataset.id(), H5P_DEFAULT, corner.data(), &skipped_filters, bytes.data()));
            if (!has_right_checksum(bytes) || (filters > 1 && bytes.front() == 0)) {
                return false;
            }
            --unread;
        }
        for (axis = dimensions - 1; axis >= 0 && (corner[axis] += chunk[axis]) >= shape[axis]; --axis) {
            corner[axis] = 0;
        }
    }
    return unread == 0;
}

} // namespace

StoredResult::StoredResult(const std::filesystem::path& file) : file_(file) {
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) {
        refuse("there is no such file");
    }
    root_ = reading(*this, "it as HDF5", [&] {
        return std::make_shared<Handle>(H5Fopen(file.c_str(), H5F_ACC_RDONLY, hdf5::file_access().id()));
    });
    if (const double version = number_attribute("/", "format_version"); version > result_format_version) {
        refuse(fmt::format("its format is version {:g}, and this program reads up to {}; use a later rikaku", version,
                           result_format_version));
    }
    // The first releases wrote no checksums.
    if (has_attribute("/", TextChecksum::attribute)) {
        // HDF5's checksums cover the list of attributes, so one that is missing was taken out on purpose.
        if (std::ranges::all_of(TextChecksum::of_root, [&](const char* name) { return has_attribute("/", name); })) {
            std::vector<std::string> texts(TextChecksum::of_root.size());
            std::ranges::transform(TextChecksum::of_root, texts.begin(),
                                   [&](const char* name) { return text_attribute("/", name); });
            verify_texts("/", texts);
        }

        verify_datasets();
    }
}

void StoredResult::verify_texts(const std::string& object, const std::vector<std::string>& texts) const {
    TextChecksum checksum;
    std::ranges::for_each(texts, [&](const std::string& text) { checksum.add(text.c_str()); });
    if (number_attribute(object, TextChecksum::attribute) != double(checksum.value())) {
        refuse(fmt::format("the texts of {} do not match their checksum; the file is damaged", object));
    }
}

void StoredResult::verify_datasets() const {
    for (std::vector<std::string> groups{"/"}; !groups.empty();) {
        const std::string group = std::move(groups.back());
        groups.pop_back();
        for (const Member& member : members(group)) {
            const std::string path = group + member.name;
            if (member.type == Type::group) {
                groups.push_back(path + "/");
            } else if (member.type == Type::text && has_attribute(path, TextChecksum::attribute)) {
                verify_texts(path, texts(path));
            } else if (!reading(*this, path, [&] {
                           return has_sound_chunks(Handle(H5Dopen2(root_->id(), path.c_str(), H5P_DEFAULT)));
                       })) {
                refuse(path + " does not match its checksum; the file is damaged");
            }
        }
    }
}

void StoredResult::refuse(const std::string& problem) const { throw InputError(file_.string() + ": " + problem); }

std::vector<StoredResult::Member> StoredResult::members(const std::string& group) const {
    return reading(*this, group, [&] {
        const Handle parent(H5Gopen2(root_->id(), group.c_str(), H5P_DEFAULT));
        H5G_info_t info{};
        checked(H5Gget_info(parent.id(), &info));
        std::vector<Member> found;
        for (hsize_t i = 0; i < info.nlinks; ++i) {
            const auto name_into = [&](char* buffer, std::size_t size) {
                return checked(H5Lget_name_by_idx(parent.id(), ".", H5_INDEX_CRT_ORDER, H5_ITER_INC, i, buffer, size,
                                                  H5P_DEFAULT));
            };
            std::string name(name_into(nullptr, 0), '\0');
            name_into(name.data(), name.size() + 1);
            found.push_back(member_named(parent, name));
        }
        return found;
    });
}

bool StoredResult::has(const std::string& object) const {
    return H5Lexists(root_->id(), object.c_str(), H5P_DEFAULT) > 0;
}

std::vector<double> StoredResult::numbers(const std::string& dataset, std::size_t count) const {
    std::vector<double> values = numbers(dataset);
    if (values.size() != count) {
        refuse(dataset + " has the wrong length; the file is damaged");
    }
    return values;
}

bool StoredResult::has_attribute(const std::string& object, const std::string& name) const {
    return H5Aexists_by_name(root_->id(), object.c_str(), name.c_str(), H5P_DEFAULT) > 0;
}

std::string StoredResult::text_attribute(const std::string& object, const std::string& name) const {
    return reading(*this, fmt::format("{} of {}", name, object), [&] {
        std::vector<char*> pointers(1);
        read_single_attribute(root_->id(), object, name, text_type().id(), static_cast<void*>(pointers.data()));
        return take_texts(pointers).front();
    });
}

double StoredResult::number_attribute(const std::string& object, const std::string& name) const {
    return reading(*this, fmt::format("{} of {}", name, object), [&] {
        double value = 0;
        read_single_attribute(root_->id(), object, name, H5T_NATIVE_DOUBLE, &value);
        return value;
    });
}

std::vector<double> StoredResult::numbers(const std::string& dataset) const {
    return reading(*this, dataset, [&] {
        const Handle data(H5Dopen2(root_->id(), dataset.c_str(), H5P_DEFAULT));
        std::vector<double> values(point_count(Handle(H5Dget_space(data.id()))));
        checked(values.empty() ? 0
                               : H5Dread(data.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
        return values;
    });
}

std::vector<std::string> StoredResult::texts(const std::string& dataset) const {
    return reading(*this, dataset, [&] {
        const Handle data(H5Dopen2(root_->id(), dataset.c_str(), H5P_DEFAULT));
        std::vector<char*> pointers(point_count(Handle(H5Dget_space(data.id()))));
        checked(pointers.empty() ? 0
                                 : H5Dread(data.id(), text_type().id(), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                           static_cast<void*>(pointers.data())));
        return take_texts(pointers);
    });
}

std::vector<std::string> StoredResult::receiver_ids() const {
    std::vector<std::string> ids = texts("/links/id");
    std::ranges::move(texts("/protected/id"), std::back_inserter(ids));
    return ids;
}

GridFrame StoredResult::frame(const std::string& group) const {
    const std::vector<double> lats = numbers(group + "/lat");
    const std::vector<double> lons = numbers(group + "/lon");
    if (lats.size() < 2 || lons.size() < 2 || !(lats.front() > lats.back()) || !(lons.back() > lons.front())) {
        refuse(group + " has no proper coordinates");
    }
    return {{lats.front(), lons.front()},
            double(lons.size() - 1) / (lons.back() - lons.front()),
            double(lats.size() - 1) / (lats.front() - lats.back()),
            static_cast<int>(lons.size()),
            static_cast<int>(lats.size())};
}

std::vector<float> StoredResult::window(const std::string& layer, Range rows, Range columns) const {
    return reading(*this, layer, [&] {
        const Handle data(H5Dopen2(root_->id(), layer.c_str(), H5P_DEFAULT));
        const hdf5::Window part(data, rows, columns);
        std::vector<float> cells(std::size_t(rows.size()) * columns.size());
        checked(
            H5Dread(data.id(), H5T_NATIVE_FLOAT, part.in_memory.id(), part.in_file.id(), H5P_DEFAULT, cells.data()));
        if (hdf5::holds_whole_numbers(data)) {
            std::ranges::replace(cells, float(hdf5::no_whole_number), std::numeric_limits<float>::quiet_NaN());
        }
        return cells;
    });
}

} // namespace rikaku
