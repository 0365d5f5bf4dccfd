#pragma once

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/results/export/plain_table.hpp"

#include <ogrsf_frmts.h>

#include <string_view>

namespace rikaku {

struct VectorFormat {
    std::string_view ending;
    const char* driver;
    bool has_geometry;
    bool has_layers;
    std::vector<const char*> file_options;
    std::vector<const char*> layer_options;
};

/// Null if the ending is not that of a table or vector format.
const VectorFormat* vector_format_for(std::string_view ending);

/// A table or vector file that is built in memory, layer by layer. It needs a `GdalScope`.
class VectorFile {
public:
    explicit VectorFile(const VectorFormat& format);

    void begin_layer(const std::string& name, OGRwkbGeometryType geometry, const std::vector<Column>& columns,
                     std::size_t rows);

    /// Makes the next row, for `set` to fill.
    void begin_row();
    /// A number that is not finite is left empty.
    void set(int column, double number);
    void set(int column, const std::string& text);
    void set_all(const std::vector<ColumnValues>& columns, std::size_t row);
    /// Longitudes may run past 180 degrees; the shape is then cut there.
    void end_row(const OGRGeometry& shape);

    /// A whole layer without shapes.
    void add(const PlainTable& table);

    std::string finish();

private:
    const VectorFormat* format_;
    MemoryFile file_;
    GDALDatasetUniquePtr dataset_;
    OGRLayer* layer_ = nullptr;
    std::vector<int> field_of_column_;
    OGRFeatureUniquePtr row_;
    bool in_transaction_ = false;
};

} // namespace rikaku
