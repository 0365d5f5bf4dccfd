rikaku_layer(kernels EXCEPT no_cuda_engine)
target_link_libraries(rikaku_kernels PUBLIC TBB::tbb PRIVATE hwy::hwy hwy::hwy_contrib PkgConfig::GeographicLib)

# Vectors are members of structs here, which those of unknown size cannot be. Highway's functions are only
# ever inlined, so the note on how vectors are passed does not apply. GCC finds its own intrinsics uninitialised.
# Without that parameter it keeps a struct of vectors in memory, and copies it in each pass of a loop.
set_source_files_properties(backends/cpu/vector_loss.cpp backends/cpu/vector_scan.cpp backends/cpu/vector_screen.cpp PROPERTIES
  COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)"
  COMPILE_OPTIONS "-ffp-contract=fast;-Wno-psabi;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;--param=sra-max-scalarization-size-Ospeed=4096>")

if(RIKAKU_HAS_CUDA)
  target_sources(rikaku_kernels PRIVATE backends/device/cuda_engine.cu)
else()
  target_sources(rikaku_kernels PRIVATE backends/device/no_cuda_engine.cpp)
endif()
