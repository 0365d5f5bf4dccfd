#include "rikaku/host/runtime/backend.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <algorithm>

#include <fmt/ranges.h>

namespace rikaku {
namespace {

void add_engine(Backend& backend, std::unique_ptr<Engine> engine) {
    (backend.engine ? backend.more_engines.emplace_back() : backend.engine) = std::move(engine);
}

Backend open_emulated(const DeviceChoice& choice) {
    Backend backend{"emulated"};
    for (int device = 0; device < max(1, choice.most); ++device) {
        add_engine(backend, make_emulated_engine(choice.options));
    }
    return backend;
}

/// Opens the process's own share of the GPUs. Only if none of those works does it try the other ranks' GPUs, because
/// merely opening a GPU takes some of its memory, or all of it in exclusive mode.
Backend open_cuda(const DeviceChoice& choice) {
    const int devices = cuda_device_count();
    Backend backend{"cuda"};
    std::vector<std::string> problems;
    const auto try_device = [&](int index, int more_sharers) {
        DeviceOptions options = choice.options;
        options.index = index;
        options.sharers = choice.ranks_on(index, devices) + more_sharers;
        try {
            add_engine(backend, make_cuda_engine(options));
        } catch (const MachineError& error) {
            problems.emplace_back(error.what());
        }
    };
    const std::vector<int> own = DeviceChoice{0, choice.on_node}.among(devices);
    for (const int index : own) {
        if (!backend.engine || std::ssize(backend.engines()) != choice.most) {
            try_device(index, 0);
        }
    }
    for (int step = 1; step < devices && !backend.engine; ++step) {
        if (const int index = (own.front() + step) % devices; std::ranges::count(own, index) == 0) {
            try_device(index, 1);
        }
    }
    if (!backend.engine) {
        throw MachineError(fmt::format("no CUDA GPU can be used: {}", fmt::join(problems, "; ")));
    }
    for (const std::string& problem : problems) {
        backend.warnings.push_back(finding("gpu_not_used.one", problem));
    }
    return backend;
}

Backend open_best(const DeviceChoice& choice) {
    try {
        return open_cuda(choice);
    } catch (const NoGpu&) {
        return {"cpu", make_cpu_engine()};
    } catch (const MachineError& error) {
        return {"cpu", make_cpu_engine(), {}, {finding("gpu_not_used.all", error.what())}};
    }
}

} // namespace

std::vector<const Engine*> Backend::engines() const {
    std::vector<const Engine*> all(1 + more_engines.size(), engine.get());
    std::ranges::transform(more_engines, all.begin() + 1, &std::unique_ptr<Engine>::get);
    return all;
}

std::vector<int> DeviceChoice::among(int devices) const {
    std::vector<int> indices{on_node.rank % max(1, devices)};
    while (indices.back() + on_node.count < devices && std::ssize(indices) != most) {
        indices.push_back(indices.back() + on_node.count);
    }
    return indices;
}

int DeviceChoice::ranks_on(int device, int devices) const {
    return max(1, (on_node.count - device + devices - 1) / devices);
}

const std::vector<std::string>& backend_names() {
    static const std::vector<std::string> names{"cuda", "cpu", "emulated"};
    return names;
}

Backend open_backend(const std::string& name, const DeviceChoice& choice) {
    if (name == "auto") {
        return open_best(choice);
    }
    if (name == "cuda") {
        return open_cuda(choice);
    }
    if (name == "cpu") {
        return {name, make_cpu_engine()};
    }
    if (name == "emulated") {
        return open_emulated(choice);
    }
    throw InputError("\"" + name + "\" is not a back end; the choices are auto, cuda, cpu and emulated");
}

} // namespace rikaku
