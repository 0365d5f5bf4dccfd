#pragma once

// GDAL's XLSX driver is not used for reading: it appends the reading aids that Japanese Excel stores to a cell's text,
// and holds all sheets in memory.

#include "rikaku/gis/archive.hpp"

#include <deque>

namespace rikaku {

/// What stands in `Workbook::Cells` for a formula whose value the workbook does not hold.
inline constexpr std::string_view uncalculated_formula = "(a formula that was never calculated)";

/// An .xlsx file.
class Workbook {
public:
    struct Sheet {
        std::string name;
        std::string part;
        bool is_hidden = false;
    };

    struct Cells {
        std::string csv;         ///< Line n is row n. Rows end at their last cell.
        int last_merged_row = 0; ///< Where the lowest merge of several rows begins.
    };

    /// How a cell's format shows its number.
    enum class Look : std::uint8_t { number, percent, date, hours };

    /// Throws InputError, as does `cells_of`.
    explicit Workbook(const std::filesystem::path& file);

    const std::vector<Sheet>& sheets() const { return sheets_; }
    /// It may stop anywhere after that many rows.
    Cells cells_of(const Sheet& sheet, std::size_t rows) const;

private:
    friend class SheetReader;

    void read_strings(const std::string& part);
    void read_styles(const std::string& part);
    void check_size(std::size_t bytes) const;

    Archive archive_;
    std::vector<Sheet> sheets_;
    std::deque<std::string> strings_;
    std::vector<Look> looks_;
    bool dates_from_1904_ = false;
    /// Programs that write formulas but cannot calculate them store a 0, and ask for all to be calculated on opening.
    bool awaits_calculation_ = false;
};

/// The cell as CSV holds it.
std::string csv_cell(std::string_view text, char separator = ',');

/// The bytes of a workbook of one sheet, to which `fill` gives the rows.
using RowSink = std::function<void(const std::vector<std::string_view>&)>;
std::string workbook_bytes(const std::function<void(const RowSink&)>& fill);

} // namespace rikaku
