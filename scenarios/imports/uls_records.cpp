#include "rikaku/scenarios/imports/uls_records.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/limits.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace rikaku {

std::string_view UlsRecord::text(std::size_t field) const {
    return field <= fields.size() ? trimmed(fields[field - 1]) : std::string_view();
}

std::optional<double> UlsRecord::number(std::size_t field) const { return parse_number(text(field)); }

std::string UlsRecord::key(std::initializer_list<std::size_t> more) const {
    std::string key(text(2));
    for (const std::size_t field : more) {
        key.append("|").append(text(field));
    }
    return key;
}

std::string uls_member(const Archive& archive, const std::string& type) {
    const auto found = std::ranges::find(archive.members(), lower_case(type) + ".dat", [](const std::string& member) {
        return lower_case(member.substr(member.rfind('/') + 1));
    });
    return found == archive.members().end() ? "" : *found;
}

std::size_t read_uls_records(const Archive& archive, const std::string& type, std::size_t least_fields, Faults& faults,
                             const std::function<void(const UlsRecord&)>& take) {
    const std::string member = uls_member(archive, type);
    if (member.empty()) {
        throw InputError(
            fmt::format("{}: the archive has no {}.dat; it must be the FCC's file of microwave licences, such "
                        "as l_micro.zip",
                        archive.file(), type));
    }
    Location where{fmt::format("{} ({})", archive.file(), member), 1};
    std::size_t damaged = 0;
    std::string record;
    std::string line;
    std::size_t lines = 0;
    const auto finish_record = [&] {
        if (const UlsRecord whole{split(record, '|')}; whole.fields.size() >= least_fields && whole.text(1) == type) {
            take(whole);
        } else if (!trimmed(record).empty()) {
            ++damaged;
            faults.warn(where, finding("damaged_record.fcc", type));
        }
        record.clear();
    };
    // An address may hold a line break, so a record ends only where the next begins.
    const auto finish_line = [&] {
        std::erase(line, '\r');
        if (++lines > 4 * limit::lines) {
            throw InputError(fmt::format("{}: it has more lines than the limit of {}", where.file, 4 * limit::lines));
        }
        if (line.starts_with(type) && line[type.size()] == '|') {
            finish_record();
            where.line = static_cast<int>(lines);
        }
        record += std::exchange(line, {});
    };
    archive.read(member, [&](std::string_view piece) {
        const std::vector<std::string_view> parts = split(piece, '\n');
        for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
            line += parts[i];
            finish_line();
        }
        line += parts.back();
        if (line.size() + record.size() > limit::line_bytes) {
            throw InputError(fmt::format("{}:{}: the record is longer than the limit of {} MiB", where.file, where.line,
                                         limit::line_bytes >> 20U));
        }
        return true;
    });
    finish_line();
    finish_record();
    return damaged;
}

std::optional<double> designator_bandwidth_mhz(std::string_view designator) {
    std::string digits(designator.substr(0, 4));
    const std::size_t at = digits.find_first_of("HKMG");
    if (digits.size() < 4 || at == std::string::npos || std::ranges::count_if(digits, is_digit) != 3) {
        return std::nullopt;
    }
    const auto exponent = 3 * static_cast<int>(std::string_view("HKMG").find(digits[at])) - 6;
    digits[at] = '.';
    return parse_number(fmt::format("0{}0e{}", digits, exponent));
}

} // namespace rikaku
