#include "rikaku/host/runtime/input_hashes.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/evp.h>
#include <tbb/parallel_for_each.h>

#include <fstream>

namespace rikaku {
namespace {

constexpr std::uintmax_t most_hashed_terrain_bytes = std::uintmax_t{1} << 30U;

class Sha256 {
public:
    Sha256() { check(EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr)); }

    void add(const void* bytes, std::size_t count) { check(EVP_DigestUpdate(context_.get(), bytes, count)); }

    std::string finish() {
        std::array<unsigned char, 32> digest{};
        check(EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr));
        return fmt::format("{:02x}", fmt::join(digest, ""));
    }

private:
    static void check(int status) {
        if (status != 1) {
            throw MachineError("OpenSSL cannot compute SHA-256");
        }
    }

    std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

std::string hash_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<char> block(std::size_t{1} << 20U);
    Sha256 hash;
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
        hash.add(block.data(), file.gcount());
    }
    if (!file.eof()) {
        throw MachineError(path + ": cannot read the file again to take its hash");
    }
    return hash.finish();
}

std::string hash_cells(const TerrainView& terrain) {
    Sha256 hash;
    for (const TileView& tiles : {terrain.ground, terrain.clutter}) {
        hash.add(tiles.block_of_tile.data, tiles.block_of_tile.size * sizeof(int));
        hash.add(tiles.cells.data, tiles.cells.size * sizeof(int));
    }
    return hash.finish();
}

bool is_too_large(const InputFiles& files) {
    std::uintmax_t bytes = 0;
    for (const auto& [role, path] : files) {
        bytes += is_terrain({role}) ? std::filesystem::file_size(path) : 0;
    }
    return bytes > most_hashed_terrain_bytes;
}

} // namespace

bool is_terrain(const InputRecord& input) {
    return input.role == "terrain" || input.role == "clutter" || input.role == "zones" ||
           input.role == "terrain side file";
}

std::string sha256_of(std::string_view bytes) {
    Sha256 hash;
    hash.add(bytes.data(), bytes.size());
    return hash.finish();
}

std::vector<InputRecord> hash_input_files(const InputFiles& files, bool with_terrain, const HeldFiles& held) {
    std::vector<InputRecord> inputs;
    for (const auto& [role, path] : files) {
        inputs.push_back({role, std::filesystem::absolute(path).string(), {}});
    }
    if (!with_terrain || is_too_large(files)) {
        std::erase_if(inputs, is_terrain);
    }
    // The tables come first, so that a user who edits one while the terrain is hashed does not stop the study.
    for (const bool of_terrain : {false, true}) {
        tbb::parallel_for_each(inputs, [&](InputRecord& input) {
            if (is_terrain(input) == of_terrain) {
                input.sha256 =
                    held.is_given(input.path) ? sha256_of(*held.find(input.path)->text) : hash_file(input.path);
            }
        });
        if (!of_terrain) {
            held.refuse_changed();
        }
    }
    return inputs;
}

void add_hash_of_cells(const LoadedScenario& study, std::vector<InputRecord>& inputs) {
    const InputFiles files = study.inputs().input_files();
    const auto is_vrt = [](const auto& file) { return is_terrain({file.first}) && file.second.extension() == ".vrt"; };
    if (is_too_large(files) || std::ranges::any_of(files, is_vrt)) {
        inputs.push_back({"terrain cells", "", hash_cells(study.terrain().view())});
    }
}

} // namespace rikaku
