#pragma once

#include "rikaku/results/replan_result.hpp"
#include "rikaku/results/sharing_result.hpp"
#include "rikaku/results/whatif_result.hpp"

#include <filesystem>
#include <memory>

namespace rikaku {

/// Raised when a reader of the former version could misread a file; additions leave it as it is.
inline constexpr int result_format_version = 1;

/// A result being written. Maps go in as they are computed, and the file takes its name only in `finish`.
class ResultFile {
public:
    explicit ResultFile(const std::filesystem::path& file);
    ResultFile(const ResultFile&) = delete;
    ResultFile(ResultFile&&) = delete;
    ResultFile& operator=(const ResultFile&) = delete;
    ResultFile& operator=(ResultFile&&) = delete;
    ~ResultFile();

    MapSink& maps();
    /// Gives the place for its maps.
    MapSink& add_variant(const std::string& name);
    /// They must have been added, in their order.
    void write_variants(const WhatIfResult& result);
    void write_replan(const ReplanResult& result);
    void write_sharing(const SharingResult& result);
    /// Writes the links' names, which takes long and needs no margins. `write_tables` must then get the same links.
    void write_ahead(const RunResult& result);
    void write_tables(const RunResult& result);
    /// Writes the summary and the findings, and gives the file its name. It follows `write_tables`.
    void finish(const RunResult& result);

private:
    struct Open;

    std::filesystem::path file_;
    std::unique_ptr<Open> open_;
};

} // namespace rikaku
