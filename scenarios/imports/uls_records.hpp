#pragma once

#include "rikaku/gis/archive.hpp"
#include "rikaku/scenarios/text/faults.hpp"

#include <optional>

namespace rikaku {

/// A record of the FCC's Universal Licensing System. Fields are counted from 1, as its data dictionary counts them.
struct UlsRecord {
    std::vector<std::string_view> fields;

    /// Empty if the record ends before it.
    std::string_view text(std::size_t field) const;
    std::optional<double> number(std::size_t field) const;
    /// The licence's identifier and these fields.
    std::string key(std::initializer_list<std::size_t> more) const;
};

/// Gives each record of a type, such as "HD", that has at least so many fields; it warns of the others, and counts
/// them. Throws InputError if the archive has no such file.
std::size_t read_uls_records(const Archive& archive, const std::string& type, std::size_t least_fields, Faults& faults,
                             const std::function<void(const UlsRecord&)>& take);

/// Empty if there is none.
std::string uls_member(const Archive& archive, const std::string& type);

/// The necessary bandwidth that begins an emission designator: 30M0D7W is 30 MHz, and 12K5F3E 0.0125.
std::optional<double> designator_bandwidth_mhz(std::string_view designator);

} // namespace rikaku
