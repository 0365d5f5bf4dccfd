#include "rikaku/results/checkpoint/record.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// Copies `count` values between two strided arrays. The common sizes get a loop of their own.
void copy_strided(char* to, std::size_t to_stride, const char* from, std::size_t from_stride, std::size_t size,
                  std::size_t count) {
    const auto copy = [&](auto bytes) {
        for (std::size_t i = 0; i < count; ++i) {
            std::memcpy(to + i * to_stride, from + i * from_stride, bytes);
        }
    };
    if (size == 4) {
        copy(std::integral_constant<std::size_t, 4>());
    } else if (size == 8) {
        copy(std::integral_constant<std::size_t, 8>());
    } else {
        copy(size);
    }
}

} // namespace

Record::Record(std::string_view bytes, const RecordKind& kind) {
    ByteReader reader(bytes);
    std::string name;
    std::uint32_t version = 0;
    reader(name, version);
    if (name != kind.name || version != kind.version) {
        throw InputError(fmt::format("the checkpoint holds version {} of \"{}\" where this release needs version {} of "
                                     "\"{}\"; resume with the release that wrote it, or leave out --resume",
                                     version, name, kind.version, kind.name));
    }
    while (!reader.is_empty()) {
        reader(name);
        Column& column = columns_[name];
        reader(column.type, column.values);
    }
}

Bytes Record::bytes(const RecordKind& kind) const {
    ByteWriter writer;
    writer(std::string(kind.name), kind.version);
    for (const auto& [name, column] : columns_) {
        writer(name, column.type, column.values);
    }
    return writer.take();
}

void Record::put(const std::string& table, const std::vector<RecordField>& fields, std::string_view items,
                 std::size_t item_bytes) {
    const std::size_t count = items.size() / item_bytes;
    for (const RecordField& field : fields) {
        Column& column = columns_[table + "." + field.name] = {field.type, Bytes(count * field.size, '\0')};
        if (count > 0) {
            copy_strided(column.values.data(), field.size, &items[field.offset], item_bytes, field.size, count);
        }
    }
}

const Bytes& Record::column(const std::string& table, const RecordField& field) const {
    const auto found = columns_.find(table + "." + field.name);
    if (found == columns_.end() || found->second.type != field.type) {
        refuse(table);
    }
    return found->second.values;
}

void Record::get(const std::string& table, const std::vector<RecordField>& fields, std::span<std::byte> items,
                 std::size_t item_bytes) const {
    const std::size_t count = items.size() / item_bytes;
    for (const RecordField& field : fields) {
        if (field.is_optional && !columns_.contains(table + "." + field.name)) {
            continue;
        }
        const Bytes& values = column(table, field);
        if (values.size() != count * field.size) {
            refuse(table);
        }
        if (count > 0) {
            copy_strided(reinterpret_cast<char*>(&items[field.offset]), item_bytes, values.data(), field.size,
                         field.size, count);
        }
    }
}

void Record::refuse(const std::string& table) {
    throw InputError(fmt::format(
        "the checkpoint's table \"{}\" does not fit this study; leave out --resume to start afresh", table));
}

} // namespace rikaku
