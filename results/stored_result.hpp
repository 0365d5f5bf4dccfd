#pragma once

#include "rikaku/kernels/base/span.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace rikaku {

namespace hdf5 {
class Handle;
}

/// Reads a result file by the paths of its objects. Whatever is missing or damaged is an InputError.
class StoredResult {
public:
    enum class Type : std::uint8_t { group, text, whole, real, short_real };

    struct Member {
        std::string name;
        Type type;
        int dimensions;
    };

    /// Refuses a file that is no result, is of a later format, or does not match its checksums.
    explicit StoredResult(const std::filesystem::path& file);

    const std::filesystem::path& file() const { return file_; }
    /// In the order in which they were written.
    std::vector<Member> members(const std::string& group) const;

    /// All but the last part of the path must exist.
    bool has(const std::string& object) const;
    bool has_attribute(const std::string& object, const std::string& name) const;
    std::string text_attribute(const std::string& object, const std::string& name) const;
    double number_attribute(const std::string& object, const std::string& name) const;

    std::vector<double> numbers(const std::string& dataset) const;
    /// It must have that many.
    std::vector<double> numbers(const std::string& dataset, std::size_t count) const;
    std::vector<std::string> texts(const std::string& dataset) const;
    /// A dataset of the links followed by that of the protected stations, so that it is indexed by row.
    std::vector<std::string> receiver_ids() const;

    /// From the group's `lat` and `lon`.
    GridFrame frame(const std::string& group) const;
    /// Row by row, with NaN where a layer was not computed.
    std::vector<float> window(const std::string& layer, Range rows, Range columns) const;

    [[noreturn]] void refuse(const std::string& problem) const;

private:
    void verify_texts(const std::string& object, const std::vector<std::string>& texts) const;
    void verify_datasets() const;

    std::filesystem::path file_;
    std::shared_ptr<hdf5::Handle> root_;
};

} // namespace rikaku
