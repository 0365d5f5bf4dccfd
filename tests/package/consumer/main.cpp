// A program of a user's, which scripts/packages builds against the installed library.

#include <rikaku/host/demo/demo.hpp>
#include <rikaku/host/run.hpp>

#include <iostream>

int main() {
    try {
        const rikaku::RunResult result = rikaku::run_scenario(rikaku::write_demo("island"), "island/result.h5");
        std::cout << result.link_count << " links, " << result.pairs.size() << " pairs that matter\n";
        return result.pairs.empty() ? 1 : 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
