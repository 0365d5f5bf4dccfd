#include "rikaku/results/export/vector_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace rikaku {
namespace {

constexpr std::size_t most_sheet_rows = 1'048'575;

} // namespace

const VectorFormat* vector_format_for(std::string_view ending) {
    static const std::array<VectorFormat, 5> formats{{
        {".csv", "CSV", false, false, {}, {"WRITE_BOM=YES", "STRING_QUOTING=ALWAYS"}},
        {".xlsx", "XLSX", false, true, {}, {}},
        {".geojson", "GeoJSON", true, false, {}, {"RFC7946=YES"}},
        {".gpkg", "GPKG", true, true, {}, {}},
        // No field becomes a description, which viewers would show as HTML.
        {".kml", "KML", true, true, {"NameField=id"}, {}},
    }};
    const auto* const found = std::ranges::find(formats, ending, &VectorFormat::ending);
    return found == formats.end() ? nullptr : found;
}

VectorFile::VectorFile(const VectorFormat& format)
    : format_(&format), file_(std::string(format.ending)),
      dataset_(driver_named(format.driver)
                   .Create(file_.name(), 0, 0, 0, GDT_Unknown, gdal_options(format.file_options).List())) {
    GdalScope::check(dataset_ != nullptr);
    in_transaction_ = dataset_->TestCapability(ODsCTransactions) != 0 && dataset_->StartTransaction() == OGRERR_NONE;
}

void VectorFile::begin_layer(const std::string& name, OGRwkbGeometryType geometry, const std::vector<Column>& columns,
                             std::size_t rows) {
    if (format_->ending == ".xlsx" && rows > most_sheet_rows) {
        throw InputError(fmt::format(
            "the {} rows of {} exceed a worksheet's {}; export them to .csv or .gpkg, and the rest with --table", rows,
            name, most_sheet_rows));
    }
    const std::shared_ptr<OGRSpatialReference> reference(wgs84_reference().Clone(),
                                                         std::mem_fn(&OGRSpatialReference::Release));
    layer_ =
        dataset_->CreateLayer(name.c_str(), format_->has_geometry ? reference.get() : nullptr,
                              format_->has_geometry ? geometry : wkbNone, gdal_options(format_->layer_options).List());
    GdalScope::check(layer_ != nullptr);
    field_of_column_.clear();
    for (const Column& column : columns) {
        OGRFieldDefn field(column.name.c_str(), std::array{OFTString, OFTInteger, OFTReal}[int(column.kind)]);
        GdalScope::check(layer_->CreateField(&field) == OGRERR_NONE);
        field_of_column_.push_back(layer_->GetLayerDefn()->GetFieldIndex(column.name.c_str()));
    }
}

void VectorFile::begin_row() { row_.reset(OGRFeature::CreateFeature(layer_->GetLayerDefn())); }

void VectorFile::set(int column, double number) {
    if (std::isfinite(number)) {
        row_->SetField(field_of_column_[column], number);
    }
}

void VectorFile::set(int column, const std::string& text) {
    // CSV has no types, and a spreadsheet would run such a cell as a formula.
    const bool like_a_formula = format_->ending == ".csv" && text.find_first_of("=+-@\t\r") == 0;
    row_->SetField(field_of_column_[column], (like_a_formula ? "'" + text : text).c_str());
}

void VectorFile::end_row(const OGRGeometry& shape) {
    if (layer_->GetGeomType() != wkbNone && format_->has_geometry) {
        OGREnvelope box;
        shape.getEnvelope(&box);
        const bool is_inside = box.MinX >= -180 && box.MaxX <= 180;
        OGRGeometry* const cut =
            is_inside
                ? shape.clone()
                : OGRGeometryFactory::transformWithOptions(&shape, nullptr, gdal_options({"WRAPDATELINE=YES"}).List());
        row_->SetGeometryDirectly(OGRGeometryFactory::forceTo(cut, layer_->GetGeomType()));
    }
    GdalScope::check(layer_->CreateFeature(row_.get()) == OGRERR_NONE);
}

void VectorFile::set_all(const std::vector<ColumnValues>& columns, std::size_t row) {
    for (int i = 0; i < std::ssize(columns); ++i) {
        columns[i].texts.empty() ? set(i, columns[i].numbers[row]) : set(i, columns[i].texts[row]);
    }
}

void VectorFile::add(const PlainTable& table) {
    std::vector<Column> header(table.columns.size());
    std::ranges::transform(table.columns, header.begin(), &ColumnValues::column);
    begin_layer(table.name, wkbNone, header, table.rows());
    for (std::size_t row = 0; row < table.rows(); ++row) {
        begin_row();
        set_all(table.columns, row);
        end_row(OGRPoint());
    }
}

std::string VectorFile::finish() {
    GdalScope::check(!in_transaction_ || dataset_->CommitTransaction() == OGRERR_NONE);
    row_.reset();
    dataset_.reset();
    return file_.bytes();
}

} // namespace rikaku
