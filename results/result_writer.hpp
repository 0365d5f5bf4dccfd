#pragma once

#include "rikaku/results/run_result.hpp"

#include <filesystem>
#include <memory>

namespace rikaku {

/// Raised when a reader of the former version could misread a file; additions leave it as it is.
inline constexpr int result_format_version = 1;

/// A result being written. Maps go in as they are computed, and the file takes its name only in `finish`.
class ResultFile final : public MapSink {
public:
    explicit ResultFile(const std::filesystem::path& file);
    ResultFile(const ResultFile&) = delete;
    ResultFile(ResultFile&&) = delete;
    ResultFile& operator=(const ResultFile&) = delete;
    ResultFile& operator=(ResultFile&&) = delete;
    ~ResultFile() override;

    void begin_map(const MapInfo& info, const Relief& relief) override;
    void add_tile(const MapTile& tile) override;
    void end_map(const MapSummary& summary) override;
    void finish(const RunResult& result);

private:
    struct Open;

    std::filesystem::path file_;
    std::unique_ptr<Open> open_;
};

} // namespace rikaku
