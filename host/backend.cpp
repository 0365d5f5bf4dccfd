#include "rikaku/host/backend.hpp"

#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/base/errors.hpp"

namespace rikaku {

const std::vector<std::string>& backend_names() {
    static const std::vector<std::string> names{"cuda", "cpu", "emulated"};
    return names;
}

Backend open_backend(const std::string& name) {
    if (name == "cuda" || name == "auto") {
        try {
            return {"cuda", make_cuda_engine()};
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
        return {name, make_emulated_engine()};
    }
    throw InputError("\"" + name + "\" is not a back end; the choices are auto, cuda, cpu and emulated");
}

} // namespace rikaku
