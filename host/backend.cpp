#include "rikaku/host/backend.hpp"

#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <algorithm>

namespace rikaku {
namespace {

Backend on_devices(const std::string& name, const std::vector<int>& indices, DeviceOptions options,
                   std::unique_ptr<Engine> (*make)(const DeviceOptions&)) {
    Backend backend{name};
    for (const int index : indices) {
        options.index = index;
        (backend.engine ? backend.more_engines.emplace_back() : backend.engine) = make(options);
    }
    return backend;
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

const std::vector<std::string>& backend_names() {
    static const std::vector<std::string> names{"cuda", "cpu", "emulated"};
    return names;
}

Backend open_backend(const std::string& name, const DeviceChoice& choice) {
    if (name == "cuda" || name == "auto") {
        try {
            return on_devices("cuda", choice.among(cuda_device_count()), choice.options, make_cuda_engine);
        } catch (const MachineError&) {
            if (name == "cuda") {
                throw;
            }
        }
    }
    if (name == "cpu" || name == "auto") {
        return {"cpu", make_cpu_engine()};
    }
    if (name == "emulated") {
        return on_devices(name, choice.among(max(1, choice.most) * choice.on_node.count), choice.options,
                          make_emulated_engine);
    }
    throw InputError("\"" + name + "\" is not a back end; the choices are auto, cuda, cpu and emulated");
}

} // namespace rikaku
