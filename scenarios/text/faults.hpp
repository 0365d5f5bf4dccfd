#pragma once

#include <functional>
#include <string>
#include <vector>

namespace rikaku {

struct Location {
    std::string file;
    int line = 0; ///< 0 if the fault belongs to no line.
};

/// Collects what is wrong with the input, so that a user learns all of it in one go.
class Faults {
public:
    void add(Location where, std::string message);
    void warn(const Location& where, const std::string& message);
    /// Runs `work`, and keeps an InputError from it as one more fault.
    void collect(const std::function<void()>& work);

    std::size_t count() const { return faults_.size(); }
    const std::vector<std::string>& warnings() const { return warnings_; }

    /// Throws InputError with one line for each fault, by file and line.
    void throw_if_any() const;

private:
    struct Fault {
        Location where;
        std::string message;
    };

    std::vector<Fault> faults_;
    std::vector<std::string> warnings_;
};

} // namespace rikaku
