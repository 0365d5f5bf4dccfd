#include "rikaku/host/runtime/identity.hpp"

#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {

Identity::Identity(std::string_view bytes) {
    settings_.clear();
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

Identity Identity::brought_up_to(const Identity& now) const {
    Identity brought = *this;
    std::map<std::string, std::string>& settings = brought.settings_;
    if (!is_of_earlier_release()) {
        return brought;
    }
    if (const auto both = settings.extract("--relax-deg")) {
        const std::vector<std::string_view> ends =
            split(std::string_view(both.mapped()).substr(1, both.mapped().size() - 2), ',');
        settings["--relax-deg from"] = ends.front();
        settings["--relax-deg to"] = trimmed(ends.back());
        settings["--relax-cross-polar"] = "false";
    }
    if (const auto column = settings.find("--cost-column"); column != settings.end()) {
        column->second = column->second.substr(1, column->second.size() - 2);
        // A re-plan named these two only if they were given.
        settings.insert({{"--keep-polarization", "false"}, {"--outage-percent", "not given"}});
    }
    settings.insert(now.settings_.begin(), now.settings_.end());
    if (const auto sides = now.hashes_.find("terrain side file"); sides != now.hashes_.end()) {
        brought.hashes_.insert(*sides);
    }
    return brought;
}

std::optional<std::string> Identity::change_from(const Identity& stored) const {
    const Identity earlier = stored.brought_up_to(*this);
    if (const auto was = earlier.settings_.find("the command");
        was != earlier.settings_.end() && was->second != settings_.at("the command")) {
        return fmt::format("it was made by rikaku {}", was->second);
    }
    for (const auto& [name, was] : earlier.settings_) {
        const auto now = settings_.find(name);
        if (now == settings_.end() || now->second != was) {
            const auto shown = [](const std::string& value) { return value.empty() ? "not given" : value; };
            return fmt::format("{} was {}, and is now {}", name, shown(was),
                               shown(now == settings_.end() ? "" : now->second));
        }
    }
    for (const auto& [name, now] : settings_) {
        if (!earlier.settings_.contains(name)) {
            return fmt::format("{} was not given, and is now {}", name, now);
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
