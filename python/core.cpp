// rikaku._core: the library's functions with plain arguments. The package around it deals with tables and files.

#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/scene/scene.hpp"
#include "rikaku/host/studies/check/summary.hpp"
#include "rikaku/host/studies/compare/summary.hpp"
#include "rikaku/host/studies/lookups/lookups.hpp"
#include "rikaku/host/studies/replan/replan.hpp"
#include "rikaku/host/studies/run/run.hpp"
#include "rikaku/host/studies/sharing/sharing.hpp"
#include "rikaku/host/studies/whatif/whatif.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/findings_json.hpp"
#include "rikaku/results/report/report.hpp"
#include "rikaku/results/stored_result.hpp"
#include "rikaku/scenarios/readers/places_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <atomic>
#include <future>
#include <mutex>

namespace rikaku {
namespace {

namespace py = pybind11;
using Path = std::filesystem::path;
using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// One long call. It runs on a thread of its own without the GIL, while the caller's thread watches for signals.
class Call {
public:
    StudyOptions study;

    bool is_interrupted() const { return is_interrupted_; }
    /// Those since it was last asked.
    std::vector<std::string> warnings() { return std::exchange(warnings_, {}); }

    template <class Work>
    auto run(const Work& work) {
        const auto check = [this](const auto&...) {
            if (is_interrupted_) {
                throw std::runtime_error("interrupted");
            }
        };
        const auto warn = [this](const std::string& warning) {
            const std::scoped_lock lock(mutex_);
            warnings_.push_back(warning);
        };
        is_interrupted_ = false;
        study.observer = {.warn = warn, .begin = check, .advance = check};
        auto result = std::async(std::launch::async, work);
        while (!is_ready(result)) {
            if (PyErr_CheckSignals() != 0) {
                is_interrupted_ = true;
                while (!is_ready(result)) {
                }
                throw py::error_already_set();
            }
        }
        return result.get();
    }

private:
    template <class Result>
    static bool is_ready(const std::future<Result>& result) {
        const py::gil_scoped_release released;
        return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    }

    std::atomic<bool> is_interrupted_ = false;
    std::mutex mutex_;
    std::vector<std::string> warnings_;
};

Numbers as_array(const std::vector<double>& values) { return Numbers(std::ssize(values), values.data()); }
std::vector<double> as_vector(const Numbers& values) { return {values.data(), values.data() + values.size()}; }

/// Each row has a `PathQuery`'s numbers, in its order.
std::vector<PathQuery> queries_of(const Numbers& table) {
    const auto cell = table.unchecked<2>();
    if (cell.shape(1) != 9) {
        throw InputError("a table of paths must have nine columns");
    }
    std::vector<PathQuery> paths;
    paths.reserve(cell.shape(0));
    for (py::ssize_t i = 0; i < cell.shape(0); ++i) {
        paths.push_back({{cell(i, 0), cell(i, 1)},
                         cell(i, 2),
                         {cell(i, 3), cell(i, 4)},
                         cell(i, 5),
                         cell(i, 6),
                         cell(i, 7) < 0 ? Polarization::horizontal : Polarization::vertical,
                         cell(i, 8)});
    }
    return paths;
}

int polarization_sign(const std::string& word) {
    const std::optional<Polarization> polarization = parse_polarization(word);
    if (!polarization) {
        throw InputError(fmt::format("polarization {} is not known; write {}", in_quotes(word), polarization_choices));
    }
    return int(*polarization);
}

/// Sets a field from the entry of that name, unless there is none.
template <class Field>
void take(const py::dict& given, const char* name, Field& field) {
    try {
        field = !given.contains(name) || given[name].is_none() ? field : given[name].cast<Field>();
    } catch (const py::cast_error&) {
        throw py::type_error(fmt::format("{} cannot be {}", name, std::string(py::repr(given[name]))));
    }
}

std::unique_ptr<Call> make_call(const py::dict& given) {
    auto call = std::make_unique<Call>();
    StudyOptions& study = call->study;
    take(given, "backend", study.backend);
    take(given, "threads", study.threads);
    take(given, "exhaustive", study.exhaustive);
    take(given, "overrides", study.overrides);
    take(given, "checkpoints", study.checkpoints);
    take(given, "resume", study.resume);
    take(given, "terrain_cache", study.terrain_cache);
    take(given, "folder", study.folder);
    return call;
}

/// The entries are named by the command's flags.
template <class Options>
Options options_from(const py::dict& given) {
    Options options;
    std::size_t taken = 0;
    for_each_option(options, [&](const char* flag, auto& field) {
        take(given, flag, field);
        taken += given.contains(flag) ? 1 : 0;
    });
    if (taken != given.size()) {
        throw std::logic_error("the module names an option that the library lacks");
    }
    return options;
}

void call_whatif(Call& call, const Path& scenario, const Path& output, const py::dict& given) {
    const auto whatif = options_from<WhatIfOptions>(given);
    call.run([&] { run_whatif(scenario, output, call.study, whatif); });
}

void call_replan(Call& call, const Path& scenario, const Path& output, const Path& links, const py::dict& given) {
    auto replan = options_from<ReplanOptions>(given);
    replan.interrupted = [&] { return call.is_interrupted(); };
    call.run([&] { run_replan(scenario, {output, links}, call.study, replan); });
}

void call_sharing(Call& call, const Path& scenario, const Path& output, const py::dict& given) {
    const auto sharing = options_from<SharingOptions>(given);
    call.run([&] { run_sharing(scenario, output, call.study, sharing); });
}

std::string call_check(Call& call, const Path& scenario, const Path& links, const py::dict& given) {
    CheckOptions check;
    take(given, "actual_antennas", check.actual_antennas);
    take(given, "strict", check.strict);
    take(given, "replace", check.replace);
    take(given, "outage_percent", check.outage_percent);
    take(given, "report", check.report);
    take(given, "lang", check.language);
    return call.run([&] { return check_json(check_links(scenario, links, call.study, check)); });
}

py::dict dict_of(const EditOutcome& outcome) {
    using namespace py::literals;
    py::list changes;
    for (const auto& [id, before_db, after_db] : outcome.changes) {
        changes.append(py::make_tuple(id, before_db, after_db));
    }
    return py::dict(
        "changes"_a = changes, "newly_failing"_a = outcome.newly_failing, "newly_passing"_a = outcome.newly_passing,
        "failing"_a = outcome.failing, "evaluated"_a = outcome.evaluated,
        "findings"_a = findings_json(outcome.findings).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

/// A scene's observer belongs to the call that made it, so that call must be given to each of its functions.
void define_scene(py::module_& module) {
    using Texts = std::map<std::string, std::string>;
    py::class_<Scene>(module, "Scene")
        .def(py::init([](Call& call, const Path& scenario, const Texts& texts) {
                 return call.run([&] {
                     return Scene(
                         load_scenario(scenario, call.study.overrides, {.folder = call.study.folder, .texts = texts}),
                         call.study);
                 });
             }),
             py::keep_alive<1, 2>())
        .def("apply",
             [](Scene& scene, Call& call, const std::vector<std::string>& remove,
                const std::map<std::string, Cells>& set, const std::vector<Cells>& add, const std::string& changes) {
                 const Edit edit{remove, set, add,
                                 changes.empty() ? std::vector<Change>() : read_changes(changes, scene.scenario())};
                 return dict_of(call.run([&] { return scene.apply(edit); }));
             })
        .def("undo", [](Scene& scene, Call& call) { return dict_of(call.run([&] { return scene.undo(); })); })
        .def("write", [](Scene& scene, Call& call, const Path& output) { call.run([&] { scene.result(output); }); })
        .def("edit_count", &Scene::edit_count)
        .def("link_count",
             [](const Scene& scene) {
                 return std::ranges::count(scene.scenario().network.links, false, &LinkSpec::is_removed);
             })
        .def("table", &Scene::table)
        .def("standings", [](const Scene& scene) {
            py::list rows;
            for (const auto& [id, margin_db, floor_db, single_db, interference_dbm, strongest] : scene.standings()) {
                rows.append(py::make_tuple(id, margin_db, floor_db, single_db, interference_dbm, strongest));
            }
            return rows;
        });
}

void define_module(py::module_& module) {
    py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
    py::register_exception<MachineError>(module, "MachineError", PyExc_RuntimeError);
    py::class_<Call>(module, "Call")
        .def(py::init(&make_call))
        .def("warnings", &Call::warnings)
        .def("run", [](Call& call, const Path& scenario,
                       const Path& output) { call.run([&] { run_scenario(scenario, output, call.study); }); })
        .def("whatif", call_whatif)
        .def("replan", call_replan)
        .def("sharing", call_sharing)
        .def("check", call_check)
        .def("path_loss", [](Call& call, const Path& scenario, const Numbers& table) {
            const std::vector<PathQuery> paths = queries_of(table);
            return as_array(call.run([&] { return path_losses_db(scenario, paths, call.study); }));
        });
    define_scene(module);
    module.def("verify", [](const Path& result) { const StoredResult checked(result); });
    const auto without_gil = py::call_guard<py::gil_scoped_release>();
    module.def("version", version);
    module.def("polarization_sign", polarization_sign);
    module.def(
        "demo", [](const Path& folder, int links, std::uint64_t seed) { return write_demo(folder, {seed, links}); },
        without_gil);
    module.def(
        "report",
        [](const Path& result, const Path& output, const std::string& language, const std::string& credit,
           const std::string& places, const std::string& base_map) {
            write_report(result, output, {language, credit, read_places(places), base_map});
        },
        without_gil);
    module.def(
        "compare",
        [](const Path& a, const Path& b, double threshold_db, const std::string& output, const std::string& language) {
            const ResultDifferences found = compare_results(a, b, {threshold_db, output, language});
            return std::pair(compare_json(found), compare_text(found, false));
        },
        without_gil);
    module.def("antenna_gain", [](const std::string& antenna, std::optional<double> peak_dbi, const Numbers& angles,
                                  const std::string& scenario, std::optional<double> frequency_mhz) {
        return as_array(antenna_gains_dbi(antenna, peak_dbi, as_vector(angles), scenario, frequency_mhz));
    });
    using System = std::pair<std::string, std::optional<double>>;
    module.def("irf",
               [](const System& wanted, const System& unwanted, const Numbers& offsets, const std::string& scenario) {
                   return as_array(irfs_db({wanted.first, wanted.second}, {unwanted.first, unwanted.second},
                                           as_vector(offsets), scenario));
               });
}

} // namespace
} // namespace rikaku

PYBIND11_MODULE(_core, module) { rikaku::define_module(module); } // NOLINT: the macro's own code.
