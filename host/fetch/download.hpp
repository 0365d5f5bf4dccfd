#pragma once

#include "rikaku/host/fetch/fetch.hpp"

#include <chrono>

namespace rikaku {

/// Makes requests one at a time, no faster than the options allow, and tries again after a passing failure.
class Downloader {
public:
    explicit Downloader(const FetchOptions& options) : options_(&options) {}
    Downloader(const Downloader&) = delete;
    Downloader(Downloader&&) = delete;
    Downloader& operator=(const Downloader&) = delete;
    Downloader& operator=(Downloader&&) = delete;
    ~Downloader();

    /// The first answer that `is_sound`, or nothing for a 404. Throws MachineError.
    std::optional<std::string> get(const std::string& address, const std::function<bool(const std::string&)>& is_sound);

private:
    const FetchOptions* options_;
    std::chrono::steady_clock::time_point next_request_;
    std::string last_address_;
};

} // namespace rikaku
