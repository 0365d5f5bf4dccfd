// Small kernels that test the stand-in itself: sound ones with known results, and ones with a planted fault.
//
// Usage: planted_faults CASE. It prints what the kernel leaves in its array, and exits with 3 if CUDA reports an error.

#include "rikaku/kernels/base/span.hpp"

#include <cuda_runtime.h>

#include <cstdio>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace {

constexpr int count = 64;
constexpr unsigned all_lanes = 0xFFFF'FFFFU;

/// Without the barrier, a thread may read its neighbour's word before the neighbour has written it.
__global__ void rotate(int* values, bool has_barrier) {
    __shared__ int staged[count];
    staged[threadIdx.x] = values[threadIdx.x];
    if (has_barrier) {
        __syncthreads();
    }
    values[threadIdx.x] = staged[(threadIdx.x + 1) % count];
}

/// Each block adds one value to the first. Only the atomic addition is sound.
__global__ void add_up(int* values, bool is_atomic) {
    if (is_atomic) {
        atomicAdd(values, values[blockIdx.x + 1]);
    } else {
        values[0] += values[blockIdx.x + 1];
    }
}

__global__ void copy_from(int* values, const int* source) { values[threadIdx.x] = source[threadIdx.x]; }

__global__ void fill_span(rikaku::Span<int> part) { part[threadIdx.x] = -1; }

/// The odd lanes wait for the block, and the even lanes wait for the odd ones.
__global__ void split_warp(int* values) {
    if (values[threadIdx.x] % 2 == 0) {
        values[threadIdx.x] = __shfl_xor_sync(all_lanes, 1, 1);
    } else {
        __syncthreads();
    }
}

__global__ void share_in_warp(int* values) {
    const int own = values[threadIdx.x];
    values[threadIdx.x] = __shfl_up_sync(all_lanes, own, 3) + 100 * __shfl_down_sync(all_lanes, own, 2, 8) +
                          10'000 * __shfl_xor_sync(all_lanes, own, 5) +
                          1'000'000 * __popc(__ballot_sync(all_lanes, own % 3 == 0));
}

/// The corners in which PTX differs from C++. The operands come from memory, so nvcc cannot work them out itself.
__global__ void corners(int* values) {
    const int one = values[1];
    const float nan = __int_as_float(0x7FC0'0000 * one);
    const float tiny = 1e-30F * float(one);
    int table[8];
    for (int i = 0; i < 8; ++i) {
        table[(i * values[3]) % 8] = i;
    }
    const int results[] = {__float2int_rz(nan),
                           __float2int_rz(1e20F * float(one)),
                           __float2int_rn(2.5F * float(one)),
                           int(fminf(nan, 7.0F * float(one))),
                           int(!(nan < float(one))),
                           __float_as_int(__fmaf_rd(tiny, -tiny, float(one))),
                           __float_as_int(__fmaf_ru(tiny, tiny, float(one))),
                           __mulhi(-one, 5),
                           -7 * one / values[2],
                           -7 * one % values[4],
                           int(__brev(unsigned(one))),
                           __clz(one - 1),
                           int(__byte_perm(0x3322'1100U * one, 0x7766'5544U, 0x1705U * one)),
                           int(__funnelshift_l(0x8000'0000U * one, one, values[33])),
                           table[one]};
    for (int i = 0; i < int(sizeof results / sizeof one); ++i) {
        values[i] = results[i];
    }
}

int* device_array() {
    int* values = nullptr;
    cudaMalloc(&values, count * sizeof(int));
    return values;
}

int* freed_array() {
    int* const values = device_array();
    cudaFree(values);
    return values;
}

const std::vector<int> on_host(count);

const std::map<std::string, std::function<void(int*)>> cases{
    {"rotate", [](int* values) { rotate<<<1, count>>>(values, true); }},
    {"race-in-block", [](int* values) { rotate<<<1, count>>>(values, false); }},
    {"add-up", [](int* values) { add_up<<<count - 1, 1>>>(values, true); }},
    {"race-between-blocks", [](int* values) { add_up<<<count - 1, 1>>>(values, false); }},
    {"out-of-bounds", [](int* values) { copy_from<<<1, count>>>(values, device_array() + 1); }},
    {"beyond-a-span", [](int* values) { fill_span<<<1, 9>>>({values + 8, 8}); }},
    {"host-pointer", [](int* values) { copy_from<<<1, count>>>(values, on_host.data()); }},
    {"freed-pointer", [](int* values) { copy_from<<<1, count>>>(values, freed_array()); }},
    {"never-written", [](int* values) { copy_from<<<1, count>>>(values, device_array()); }},
    {"device-pointer-on-host", [](int* values) { std::printf("%d\n", *values); }},
    {"split-warp", [](int* values) { split_warp<<<1, count>>>(values); }},
    {"share-in-warp", [](int* values) { share_in_warp<<<1, count>>>(values); }},
    {"corners", [](int* values) { corners<<<1, 1>>>(values); }}};

} // namespace

int main(int argc, char** argv) {
    if (argc != 2 || !cases.contains(argv[1])) {
        std::fprintf(stderr, "usage: planted_faults CASE\n");
        return 2;
    }
    std::vector<int> numbers(count);
    for (int i = 0; i < count; ++i) {
        numbers[i] = i;
    }
    int* const values = device_array();
    cudaMemcpy(values, numbers.data(), count * sizeof(int), cudaMemcpyHostToDevice);
    cases.at(argv[1])(values);
    if (const cudaError_t error = cudaMemcpy(numbers.data(), values, count * sizeof(int), cudaMemcpyDeviceToHost)) {
        std::fprintf(stderr, "error: %s\n", cudaGetErrorString(error));
        return 3;
    }
    for (const int number : numbers) {
        std::printf("%d\n", number);
    }
}
