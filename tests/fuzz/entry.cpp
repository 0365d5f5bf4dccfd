// libFuzzer's way in. The program's first argument names the target, and its second the corpus folder.

#include "fuzz/targets.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <cstdint>
#include <fstream>

namespace {

const rikaku::test::FuzzTarget* chosen = nullptr;

} // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): libFuzzer sets these.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    char** const words = *arguments;
    chosen = &rikaku::test::fuzz_targets().at(*count > 2 ? words[1] : "");
    for (std::size_t i = 0; i < chosen->seeds.size(); ++i) {
        std::ofstream(std::string(words[2]) + "/seed-" + std::to_string(i), std::ios::binary) << chosen->seeds[i];
    }
    words[1] = words[0];
    ++*arguments;
    --*count;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        chosen->read({data, data + size});
    } catch (const rikaku::InputError&) {
        return 0; // A refusal is a right answer.
    }
    return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
