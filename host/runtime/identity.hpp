#pragma once

#include "rikaku/results/checkpoint/bytes.hpp"
#include "rikaku/results/run_result.hpp"

#include <fmt/ranges.h>

#include <filesystem>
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
    /// Every one of a study's options, as its `for_each_option` shows them. The name of an output is no part of it.
    template <class Options>
    static Identity of(Options options) {
        Identity identity;
        for_each_option(options, [&]<class T>(const char* flag, const T& value) {
            if constexpr (!std::is_same_v<T, std::filesystem::path>) {
                identity.add(flag, value);
            }
        });
        return identity;
    }
    void add_files(const std::vector<InputRecord>& inputs);

    Bytes bytes() const;
    bool is_of_earlier_release() const { return !settings_.contains("the form of the options"); }

    /// In words, the first thing in which it differs from an earlier one.
    std::optional<std::string> change_from(const Identity& stored) const;

private:
    /// As it would be now, if an earlier release wrote it. That named fewer options, and some in other forms.
    Identity brought_up_to(const Identity& now) const;

    std::map<std::string, std::string> settings_{{"the form of the options", "2"}};
    std::map<std::string, std::string> hashes_; ///< By role.
    std::map<std::string, std::string> paths_;  ///< For messages alone.
};

} // namespace rikaku
