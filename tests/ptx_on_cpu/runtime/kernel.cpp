#include "kernel.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <memory>
#include <regex>

namespace ptx {
namespace {

std::vector<Kernel>& kernel_list() {
    static auto* const kernels = new std::vector<Kernel>; // Never destroyed: the statistics read it at exit.
    return *kernels;
}

/// The text before the parenthesis that opens the last parameter list.
std::string without_parameters(const std::string& signature) {
    int depth = 0;
    for (std::size_t at = signature.size(); at-- > 0;) {
        depth += int(signature[at] == ')') - int(signature[at] == '(');
        if (depth == 0 && signature[at] == '(') {
            return signature.substr(0, at);
        }
    }
    return signature;
}

} // namespace

std::string Kernel::name() const {
    const std::unique_ptr<char, void (*)(void*)> signature(
        abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
    const std::regex clutter(R"(^void |(\w+|\(anonymous namespace\))::| (?=>))");
    return signature ? std::regex_replace(without_parameters(signature.get()), clutter, "") : symbol;
}

bool add_kernel(Kernel kernel) {
    kernel_list().push_back(std::move(kernel));
    return true;
}

const std::vector<Kernel>& all_kernels() { return kernel_list(); }

} // namespace ptx
