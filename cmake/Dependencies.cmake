# scripts/setup installs all of these from Debian's packages.
find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Deflate REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(GeographicLib REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(PangoCairo REQUIRED IMPORTED_TARGET pangocairo)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
if(RIKAKU_MPI)
  find_package(MPI COMPONENTS C)
endif()

# The emulated back end needs only Thrust's headers. nvcc brings its own copy.
find_path(RIKAKU_THRUST_INCLUDE_DIR thrust/device_vector.h REQUIRED)

# Every report holds Leaflet, with its licence.
find_path(RIKAKU_LEAFLET_DIR leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_file(RIKAKU_LEAFLET_LICENCE copyright PATHS /usr/share/doc/libjs-leaflet NO_DEFAULT_PATH REQUIRED)
