# scripts/setup installs all of these from Debian's packages.
find_package(PkgConfig REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(GeographicLib REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(PangoCairo REQUIRED IMPORTED_TARGET pangocairo)

# The emulated back end needs only Thrust's headers. nvcc brings its own copy.
find_path(RIKAKU_THRUST_INCLUDE_DIR thrust/device_vector.h REQUIRED)
