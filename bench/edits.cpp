// Times a fresh run of a scenario, and 100 edits of one link each. It prints each kind's name and its median seconds.

#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/rikaku.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

/// The kinds take turns.
std::pair<std::string, Cells> some_change(const Scenario& scenario, int row, int number, Random& random) {
    const NetworkSpec& spec = scenario.network;
    const LinkSpec& link = spec.links[row];
    if (number % 4 == 0) {
        return {"power", {{"power_dbm", fmt::to_string(link.power_dbm + 3)}}};
    }
    if (number % 4 == 1) {
        return {"gain",
                {{"tx_gain_dbi", fmt::to_string(spec.patterns[link.tx.pattern].peak_dbi - random.between(0, 0.3))}}};
    }
    if (number % 4 == 2) {
        return {"place", {{"tx_lat", fmt::to_string(link.tx.place.lat_deg + 0.001)}}};
    }
    const LinkSpec* other = &random.one_of(spec.links);
    while (other->emission.system != link.emission.system) {
        other = &random.one_of(spec.links);
    }
    return {"channel", {{"frequency_mhz", fmt::to_string(other->emission.frequency_mhz)}}};
}

void measure(const std::filesystem::path& file, const std::string& backend) {
    const StudyOptions options{.backend = backend};
    std::map<std::string, std::vector<double>> seconds;
    for (int repeat = 0; repeat < 3; ++repeat) {
        const Stopwatch watch;
        run_scenario(file, std::nullopt, options);
        seconds["run"].push_back(watch.seconds());
    }
    Stopwatch watch;
    Scene scene(file, options);
    seconds["load"].push_back(watch.seconds());
    Random random(1);
    for (int number = 0; number < 100; ++number) {
        const int row = random.below(static_cast<int>(scene.scenario().network.links.size()));
        const auto [kind, cells] = some_change(scene.scenario(), row, number, random);
        watch = {};
        scene.apply({.set = {{scene.scenario().receiver_id(row), cells}}});
        seconds[kind].push_back(seconds["edit"].emplace_back(watch.seconds()));
    }
    for (const auto& [kind, all] : seconds) {
        fmt::print("{} {}\n", kind, median(all));
    }
}

} // namespace
} // namespace rikaku

int main(int count, char** arguments) try {
    if (count != 3) {
        throw rikaku::InputError("give a scenario and a back end");
    }
    rikaku::measure(arguments[1], arguments[2]);
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 2;
}
