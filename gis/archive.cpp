#include "rikaku/gis/archive.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr std::int64_t most_members = 10'000;
constexpr int most_folder_levels = 16;
constexpr std::uint64_t most_unpacked_bytes = std::uint64_t{16} << 30U;
/// Tables shrink some 10 times. A tile of open sea shrinks 1,000 times, but is small.
constexpr std::uint64_t most_shrinkage = 200;
constexpr std::uint64_t harmless_bytes = std::uint64_t{128} << 20U;

} // namespace

Archive::Archive(const std::filesystem::path& file) : file_(file.string()) {
    std::error_code error;
    packed_bytes_ = std::filesystem::file_size(file, error);
    if (error) {
        refuse("cannot read the file: " + error.message());
    }
    zip_t* const opened = zip_open(file.c_str(), ZIP_RDONLY, nullptr);
    if (opened == nullptr) {
        refuse("this is not a whole zip file; it may be cut short, so copy or download it again");
    }
    zip_.reset(opened, zip_discard);
    const std::int64_t count = zip_get_num_entries(opened, 0);
    if (count > most_members) {
        refuse(fmt::format("the archive has {} members, and the limit is {}; unpack it", count, most_members));
    }
    std::uint64_t unpacked_bytes = 0;
    for (std::int64_t index = 0; index < count; ++index) {
        zip_stat_t member{};
        if (zip_stat_index(opened, index, 0, &member) != 0) {
            refuse(fmt::format("the archive is damaged: {}", zip_strerror(opened)));
        }
        members_.emplace_back(member.name);
        if (std::ranges::count(members_.back(), '/') > most_folder_levels) {
            refuse(fmt::format("its folders are nested past the limit of {} levels; unpack it", most_folder_levels));
        }
        unpacked_bytes += std::min(member.size, most_unpacked_bytes + 1);
    }
    if (!could_hold(unpacked_bytes)) {
        refuse(fmt::format("it would unpack to {} MiB, and the limit is {} GiB or {} times its own size",
                           unpacked_bytes >> 20U, most_unpacked_bytes >> 30U, most_shrinkage));
    }
}

bool Archive::could_hold(std::uint64_t bytes) const {
    return bytes <= std::clamp(most_shrinkage * packed_bytes_, harmless_bytes, most_unpacked_bytes);
}

void Archive::read(const std::string& member, const std::function<bool(std::string_view)>& take) const {
    zip_stat_t stated{};
    const bool is_there = zip_stat(zip_.get(), member.c_str(), ZIP_FL_NOCASE, &stated) == 0;
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> stream(
        is_there ? zip_fopen_index(zip_.get(), stated.index, 0) : nullptr, zip_fclose);
    if (!stream) {
        refuse(fmt::format("cannot read its member {}: {}", member, zip_strerror(zip_.get())));
    }
    std::vector<char> piece(std::size_t{1} << 16U);
    for (std::uint64_t done = 0;;) {
        const std::int64_t count = zip_fread(stream.get(), piece.data(), piece.size());
        done += std::max<std::int64_t>(count, 0);
        if (count < 0 || done > stated.size || (count == 0 && done < stated.size)) {
            refuse(fmt::format("its member {} is damaged; copy or download the file again", member));
        }
        if (count == 0 || !take({piece.data(), static_cast<std::size_t>(count)})) {
            return;
        }
    }
}

void Archive::refuse(const std::string& problem) const { throw InputError(file_ + ": " + problem); }

std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) {
    const auto check = [](bool succeeded) {
        if (!succeeded) {
            throw MachineError("cannot build a zip file in memory");
        }
    };
    const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> memory(
        zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
    std::unique_ptr<zip_t, decltype(&zip_discard)> archive(zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr),
                                                           zip_discard);
    check(archive != nullptr);
    zip_source_keep(memory.get());
    for (const auto& [name, bytes] : members) {
        zip_source_t* const source = zip_source_buffer(archive.get(), bytes.data(), bytes.size(), 0);
        const std::int64_t index = zip_file_add(archive.get(), name.c_str(), source, 0);
        check(index >= 0 && zip_set_file_compression(archive.get(), index, ZIP_CM_DEFLATE, 3) == 0);
    }
    zip_stat_t whole{};
    check(zip_close(archive.release()) == 0 && zip_source_stat(memory.get(), &whole) == 0 &&
          zip_source_open(memory.get()) == 0);
    std::string bytes(whole.size, '\0');
    check(zip_source_read(memory.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
    return bytes;
}

} // namespace rikaku
