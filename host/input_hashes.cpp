#include "rikaku/host/input_hashes.hpp"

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
    for (const TileView& tiles : {terrain.ground, terrain.cover}) {
        hash.add(tiles.block_of_tile.data, tiles.block_of_tile.size * sizeof(int));
        hash.add(tiles.cells.data, tiles.cells.size * sizeof(int));
    }
    return hash.finish();
}

bool is_terrain(const InputRecord& input) {
    return input.role == "terrain" || input.role == "clutter" || input.role == "zones";
}

} // namespace

std::string sha256_of(std::string_view bytes) {
    Sha256 hash;
    hash.add(bytes.data(), bytes.size());
    return hash.finish();
}

std::vector<InputRecord> hash_inputs_but_terrain(const Study& study) {
    std::vector<InputRecord> inputs;
    for (const auto& [role, path] : study.inputs().input_files()) {
        if (const InputRecord input{role, path.string()}; !is_terrain(input)) {
            inputs.push_back({role, input.path, hash_file(input.path)});
        }
    }
    return inputs;
}

std::vector<InputRecord> hash_inputs(const Study& study) {
    std::vector<InputRecord> inputs;
    std::uintmax_t terrain_bytes = 0;
    bool has_vrt = false;
    for (const auto& [role, path] : study.inputs().input_files()) {
        inputs.push_back({role, std::filesystem::absolute(path).string(), {}});
        if (is_terrain(inputs.back())) {
            terrain_bytes += std::filesystem::file_size(path);
            has_vrt = has_vrt || path.extension() == ".vrt";
        }
    }
    const bool too_large = terrain_bytes > most_hashed_terrain_bytes;
    if (too_large) {
        std::erase_if(inputs, is_terrain);
    }
    tbb::parallel_for_each(inputs, [](InputRecord& input) { input.sha256 = hash_file(input.path); });
    if (too_large || has_vrt) {
        inputs.push_back({"terrain cells", "", hash_cells(study.terrain().view())});
    }
    return inputs;
}

} // namespace rikaku
