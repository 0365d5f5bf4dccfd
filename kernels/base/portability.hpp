#pragma once

/// Unrolls the next loop, whose count must be a constant.
#if defined(__CUDA_ARCH__) || (defined(__clang__) && !defined(__CUDACC__))
#define RIKAKU_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define RIKAKU_UNROLL
#else
#define RIKAKU_UNROLL _Pragma("GCC unroll 64")
#endif

/// Marks a function that both the host and a CUDA device may call.
#ifdef __CUDACC__
#define RIKAKU_HOST_DEVICE __host__ __device__
#else
#define RIKAKU_HOST_DEVICE
#endif

/// Inlines all that a function calls, so that the work for results that its caller ignores is dropped. nvcc does so
/// anyway.
#ifdef __CUDACC__
#define RIKAKU_FLATTEN
#else
#define RIKAKU_FLATTEN __attribute__((flatten))
#endif

/// Marks a formula that is also instantiated for vectors of lanes. It must be inlined, because only
/// its caller is compiled for the instruction set that was chosen at run time.
#define RIKAKU_LANEWISE RIKAKU_HOST_DEVICE inline __attribute__((always_inline))
