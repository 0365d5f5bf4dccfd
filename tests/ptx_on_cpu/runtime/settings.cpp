#include "settings.hpp"

#include <cuda_runtime_api.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>
#include <cstdlib>
#include <sstream>

namespace ptx {
namespace {

std::string text_of(const char* name) {
    const char* const text = std::getenv(name); // NOLINT(concurrency-mt-unsafe): nothing sets these.
    return text == nullptr ? "" : text;
}

std::int64_t parse(const char* name, const std::string& text, std::int64_t greatest) {
    std::int64_t number = -1;
    const char* const end = text.data() + text.size();
    if (std::from_chars(text.data(), end, number).ptr != end || number < 0 || number > greatest) {
        refuse_setting(fmt::format(R"({} holds "{}", which is not a whole number from 0 to {})", name, text, greatest));
    }
    return number;
}

std::int64_t number_in(const char* name, std::int64_t otherwise, std::int64_t greatest) {
    return text_of(name).empty() ? otherwise : parse(name, text_of(name), greatest);
}

std::vector<std::int64_t> numbers_in(const char* name, std::int64_t greatest) {
    std::vector<std::int64_t> numbers;
    std::istringstream list(text_of(name));
    for (std::string item; std::getline(list, item, ',');) {
        numbers.push_back(parse(name, item, greatest));
    }
    return numbers;
}

/// Ranks need a file each, so %p in the name stands for the process number.
std::string statistics_file() {
    std::string name = text_of("PTX_STATS");
    const std::size_t at = name.find("%p");
    return at == std::string::npos ? name : name.replace(at, 2, std::to_string(getpid()));
}

} // namespace

void refuse_setting(const std::string& message) {
    fmt::print(stderr, "error: {}\n", message);
    std::_Exit(2);
}

const Settings& settings() {
    constexpr std::int64_t most_devices = 64;
    static const auto* const read = new Settings{
        .devices = int(number_in("PTX_DEVICES", 1, most_devices)),
        .device_bytes = std::size_t(number_in("PTX_MIB", 40960, 1 << 24)) << 20U,
        .busy_devices = numbers_in("PTX_BUSY_DEVICE", most_devices - 1),
        .faulty_launch = number_in("PTX_FAULT_AT", 0, std::int64_t{1} << 40U),
        .driver_version = int(number_in("PTX_DRIVER", CUDART_VERSION, 99990)),
        .reverses_order = number_in("PTX_REVERSE", 0, 1) == 1,
        .seeks_races = number_in("PTX_RACES", 0, 1) == 1,
        .statistics_file = statistics_file(),
        .ledger_file = text_of("PTX_LEDGER"),
    };
    return *read;
}

} // namespace ptx
