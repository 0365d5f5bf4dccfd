rikaku_layer(host EXCEPT "^cli/|mpi_ranks")
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/rikaku.hpp" "${PROJECT_BINARY_DIR}/include/host/rikaku/rikaku.hpp" SYMBOLIC)
target_link_libraries(rikaku_host PUBLIC rikaku_scenarios rikaku_terrain rikaku_results PRIVATE OpenSSL::Crypto ZLIB::ZLIB)
target_compile_options(rikaku_host PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_definitions(rikaku_host PRIVATE RIKAKU_VERSION="${PROJECT_VERSION}")
if(MPI_C_FOUND)
  target_sources(rikaku_host PRIVATE runtime/mpi_ranks.cpp)
  target_link_libraries(rikaku_host PRIVATE MPI::MPI_C)
  target_compile_definitions(rikaku_host PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
else()
  target_sources(rikaku_host PRIVATE runtime/no_mpi_ranks.cpp)
endif()

# The command is linked twice: here, and with the stand-in for a GPU in tests/ptx_on_cpu.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(rikaku_cli OBJECT ${cli_sources})
target_link_libraries(rikaku_cli PUBLIC rikaku_host PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
rikaku_compile_options(rikaku_cli)
rikaku_compile_by_folder(rikaku_cli)
target_compile_options(rikaku_cli PRIVATE -O1) # It only parses flags and prints.

add_executable(rikaku)
target_link_libraries(rikaku PRIVATE rikaku_cli)
set_target_properties(rikaku PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
