#pragma once

#include "rikaku/results/checkpoint/bytes.hpp"

#include <array>
#include <map>
#include <span>

namespace rikaku {

/// The name and version of a kind of record. Raise the version whenever a column changes its meaning, or a column is
/// added that cannot be `optional`. The reader of that kind must then go on reading the older version.
struct RecordKind {
    const char* name;
    std::uint32_t version;
};

/// Where a column's values lie in the items of a table.
struct RecordField {
    std::string name;
    std::string type; ///< A kind and a size in bytes, as "f8" or "i4". Several numbers have their count first: "3f4".
    std::size_t offset;
    std::size_t size;
    bool is_optional = false;
};

/// Collects the fields of a struct. A struct `T` can be stored once there is a function `describe(Fields&, const T&)`
/// that shows each member under its name.
class Fields {
public:
    explicit Fields(const void* item) : item_(static_cast<const char*>(item)) {}

    template <class T>
    void operator()(const char* name, const T& member) {
        list_.push_back(
            {name, type_of(member), std::size_t(reinterpret_cast<const char*>(&member) - item_), sizeof member});
    }

    /// A column that older records lack. The member then keeps its default.
    template <class T>
    void optional(const char* name, const T& member) {
        (*this)(name, member);
        list_.back().is_optional = true;
    }

    template <class T>
    static std::vector<RecordField> of() {
        const T item{};
        Fields fields(&item);
        if constexpr (std::is_arithmetic_v<T>) {
            fields("value", item);
        } else {
            describe(fields, item);
        }
        return std::move(fields.list_);
    }

private:
    template <class T>
    static std::string type_of(const T& /*member*/) {
        static_assert(std::is_arithmetic_v<T> || std::is_enum_v<T>, "a field is a number or an array of numbers");
        const char* const whole = std::is_signed_v<T> ? "i" : "u";
        return (std::is_floating_point_v<T> ? "f" : whole) + std::to_string(sizeof(T));
    }
    template <class T, std::size_t count>
    static std::string type_of(const std::array<T, count>& member) {
        return std::to_string(count) + type_of(member[0]);
    }

    const char* item_;
    std::vector<RecordField> list_;
};

/// The result of one block of a study, as tables of named and typed columns. Ranks send these, and checkpoints store
/// them. A record holds no struct's layout, so the engine's structs are free to change.
class Record {
public:
    Record() = default;
    /// Throws InputError if the bytes are of another kind or version.
    Record(std::string_view bytes, const RecordKind& kind);

    Bytes bytes(const RecordKind& kind) const;
    bool is_empty() const { return columns_.empty(); }

    template <class Items>
    Record& put(const std::string& table, const Items& items) {
        using T = std::remove_cvref_t<decltype(*std::data(items))>;
        put(table, Fields::of<T>(), {reinterpret_cast<const char*>(std::data(items)), std::size(items) * sizeof(T)},
            sizeof(T));
        return *this;
    }
    /// `items` holds structs of `item_bytes` each, one after another.
    void put(const std::string& table, const std::vector<RecordField>& fields, std::string_view items,
             std::size_t item_bytes);

    /// Throws InputError if a column is missing, or is of another type or length.
    template <class T>
    std::vector<T> get(const std::string& table) const {
        const std::vector<RecordField> fields = Fields::of<T>();
        std::vector<T> items(column(table, fields.front()).size() / fields.front().size);
        get(table, fields, std::as_writable_bytes(std::span(items)), sizeof(T));
        return items;
    }
    /// The same, for a table that must have that many rows.
    template <class T>
    std::vector<T> get(const std::string& table, std::size_t rows) const {
        std::vector<T> items = get<T>(table);
        if (items.size() != rows) {
            refuse(table);
        }
        return items;
    }

private:
    struct Column {
        std::string type;
        Bytes values;
    };

    const Bytes& column(const std::string& table, const RecordField& field) const;
    void get(const std::string& table, const std::vector<RecordField>& fields, std::span<std::byte> items,
             std::size_t item_bytes) const;
    [[noreturn]] static void refuse(const std::string& table);

    std::map<std::string, Column> columns_; ///< By "table.field".
};

} // namespace rikaku
