#include "rikaku/host/cli/job_flags.hpp"

#include "rikaku/host/runtime/cores.hpp"
#include "rikaku/host/wording/wording.hpp"

namespace rikaku::cli {
namespace {

std::string size_text(double bytes) {
    return bytes < std::ldexp(1, 30) ? fmt::format("{:.0f} MiB", std::ceil(std::ldexp(bytes, -20)))
                                     : fmt::format("{:.1f} GiB", std::ldexp(bytes, -30));
}

std::string estimate_text(const Estimate& estimate) {
    const bool is_exact = estimate.sampled == estimate.receivers;
    const char* const about = is_exact ? "" : "about ";
    std::string text = fmt::format(
        "{}\nReceivers: {}{}\nPairs in scope: {}{}, of which a run evaluates {}{}\n", estimate.name,
        grouped(estimate.receivers), is_exact ? "" : ", estimated from " + grouped(estimate.sampled), about,
        grouped(std::llround(estimate.pairs_in_scope)), about, grouped(std::llround(estimate.pairs_evaluated)));
    for (const Estimate::Map& map : estimate.maps) {
        text += fmt::format("Map {}: about {} cells and {} pairs in scope\n", map.name,
                            grouped(std::llround(map.cells)), grouped(std::llround(map.pairs_in_scope)));
    }
    if (const std::optional<Estimate::Sharing>& sharing = estimate.sharing) {
        text += fmt::format("Sharing: {} near the deployments' channels, with {} to {} sampled places\n",
                            counted(sharing->receivers, "receiver"), grouped(std::llround(sharing->first_samples)),
                            grouped(std::llround(sharing->most_samples)));
    }
    return text + fmt::format("Memory: about {}, with {} of terrain\nResult: about {} before compression\n"
                              "Checkpoint: about {}\nNothing was written.\n",
                              size_text(estimate.memory_bytes), size_text(estimate.terrain_bytes),
                              size_text(estimate.result_bytes), size_text(estimate.checkpoint_bytes));
}

std::string estimate_json(const Estimate& estimate) {
    Json maps = Json::array();
    for (const Estimate::Map& map : estimate.maps) {
        maps.push_back({{"name", map.name},
                        {"cells", std::llround(map.cells)},
                        {"pairs_in_scope", std::llround(map.pairs_in_scope)}});
    }
    Json json({{"name", estimate.name},
               {"receivers", estimate.receivers},
               {"sampled", estimate.sampled},
               {"pairs_in_scope", std::llround(estimate.pairs_in_scope)},
               {"pairs_evaluated", std::llround(estimate.pairs_evaluated)},
               {"maps", maps},
               {"terrain_bytes", std::llround(estimate.terrain_bytes)},
               {"memory_bytes", std::llround(estimate.memory_bytes)},
               {"result_bytes", std::llround(estimate.result_bytes)},
               {"checkpoint_bytes", std::llround(estimate.checkpoint_bytes)}});
    if (const std::optional<Estimate::Sharing>& sharing = estimate.sharing) {
        json["sharing"] = {{"receivers_in_scope", sharing->receivers},
                           {"first_samples", std::llround(sharing->first_samples)},
                           {"most_samples", std::llround(sharing->most_samples)}};
    }
    return with_findings(json);
}

} // namespace

void JobFlags::add_job(CLI::App& command, const std::string& output_help) {
    add_scenario(command);
    command.add_option("-o,--output", output, output_help)->type_name("OUT.h5");
    add_all(command);
    command.add_flag("--dry-run", dry_run, "Print the pairs in scope, the memory and the result's size, and stop");
    command
        .add_flag("!--no-checkpoint", study.checkpoints,
                  "Write no checkpoint. A study that is stopped then cannot resume")
        ->excludes("--resume");
}

Command JobFlags::command(const CLI::App& app, const StudyWork& work,
                          const std::function<Estimate(const StudyOptions&)>& estimate) {
    const auto run = [this, work, estimate] {
        if (!dry_run) {
            if (output.empty()) {
                throw InputError("--output is required: add -o OUT.h5");
            }
            study.threads = study.threads == 0 && study.ranks != nullptr ? threads_for(*study.ranks) : study.threads;
            run_and_summarise(*this, work);
        } else if (leads(study.ranks)) {
            const Estimate found = under_progress(*this, [&](StudyOptions alone) {
                alone.ranks = nullptr;
                return estimate(alone);
            });
            print(json ? estimate_json(found) : estimate_text(found));
        }
        return done;
    };
    return {&app, run, &study};
}

} // namespace rikaku::cli
