#pragma once

#include "rikaku/results/checkpoint/bytes.hpp"
#include "rikaku/results/run_result.hpp"

#include <fmt/ranges.h>

#include <map>
#include <optional>

namespace rikaku {

/// All that a study's blocks depend on. Files count by their contents, so a study may be moved.
class Identity {
public:
    Identity() = default;
    explicit Identity(std::string_view bytes);

    template <class T>
    Identity& add(const std::string& name, const T& value) {
        settings_[name] = fmt::format("{}", value);
        return *this;
    }
    template <class T>
    Identity& add(const std::string& name, const std::optional<T>& value) {
        return value ? add(name, *value) : add(name, "not given");
    }
    void add_files(const std::vector<InputRecord>& inputs);

    Bytes bytes() const;

    /// In words, the first thing in which it differs from an earlier one.
    std::optional<std::string> change_from(const Identity& earlier) const;

private:
    std::map<std::string, std::string> settings_;
    std::map<std::string, std::string> hashes_; ///< By role.
    std::map<std::string, std::string> paths_;  ///< For messages alone.
};

} // namespace rikaku
