#include "rikaku/host/runtime/identity.hpp"

namespace rikaku {

Identity::Identity(std::string_view bytes) {
    ByteReader reader(bytes);
    while (!reader.is_empty()) {
        bool is_file = false;
        std::string name;
        reader(is_file, name);
        reader((is_file ? hashes_ : settings_)[name]);
    }
}

void Identity::add_files(const std::vector<InputRecord>& inputs) {
    for (const InputRecord& input : inputs) {
        hashes_[input.role] += input.sha256;
        const bool is_first = !paths_.contains(input.role);
        paths_[input.role] = is_first && !input.path.empty() ? input.path : "a file";
    }
}

Bytes Identity::bytes() const {
    ByteWriter writer;
    for (const auto& [name, value] : settings_) {
        writer(false, name, value);
    }
    for (const auto& [role, hash] : hashes_) {
        writer(true, role, hash);
    }
    return writer.take();
}

std::optional<std::string> Identity::change_from(const Identity& earlier) const {
    if (const auto was = earlier.settings_.find("the command");
        was != earlier.settings_.end() && was->second != settings_.at("the command")) {
        return fmt::format("it was made by rikaku {}", was->second);
    }
    for (const auto& [name, was] : earlier.settings_) {
        const auto now = settings_.find(name);
        if (now == settings_.end() || now->second != was) {
            return fmt::format("{} was {}, and is now {}", name, was,
                               now == settings_.end() ? "not given" : now->second);
        }
    }
    for (const auto& [role, hash] : hashes_) {
        if (const auto was = earlier.hashes_.find(role); was == earlier.hashes_.end() || was->second != hash) {
            return fmt::format("the input \"{}\" has changed ({})", role, paths_.at(role));
        }
    }
    return hashes_ == earlier.hashes_ ? std::nullopt : std::optional<std::string>("an input is no longer used");
}

} // namespace rikaku
