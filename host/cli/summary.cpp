#include "rikaku/host/cli/summary.hpp"

namespace rikaku::cli {
namespace {

Json work_json(const WorkStats& work) {
    const DeviceCounts& device = work.device;
    Json json{{"ranks", work.ranks},
              {"devices", work.devices},
              {"blocks", work.blocks},
              {"blocks_resumed", work.blocks_resumed},
              {"blocks_elsewhere", work.blocks_elsewhere},
              {"block_bytes", work.block_bytes},
              {"checkpoint_seconds", work.checkpoint_seconds}};
    if (work.devices > 0) {
        json.update({{"device_launches", device.launches},
                     {"device_waits", device.waits},
                     {"device_allocations", device.allocations},
                     {"bytes_to_device", device.bytes_to_device},
                     {"bytes_from_device", device.bytes_from_device},
                     {"seconds_device", device.seconds}});
    }
    return json;
}

/// The back end with its hardware, threads and ranks, and the blocks that were resumed.
std::string machine_words(const RunResult& result) {
    const WorkStats& work = result.stats.work;
    return fmt::format("{} ({}{}, {}{}){}", result.backend,
                       work.devices > 1 ? fmt::format("{} times ", work.devices) : "", result.hardware,
                       work.ranks > 1 ? fmt::format("{} ranks of ", work.ranks) : "", counted(result.threads, "thread"),
                       work.blocks_resumed > 0
                           ? fmt::format(", with {} of {} from the checkpoint", grouped(work.blocks_resumed),
                                         counted(work.blocks, "block"))
                           : "");
}

std::string evaluated_words(const RunResult& result) {
    std::int64_t evaluated = result.stats.pairs_evaluated;
    std::int64_t in_scope = result.stats.pairs_in_scope;
    for (const MapSummary& map : result.maps) {
        evaluated += map.pairs_evaluated;
        in_scope += map.pairs_in_scope;
    }
    return fmt::format("\nEvaluated {} of {} in scope", grouped(evaluated), counted(in_scope, "pair"));
}

} // namespace

void run_and_summarise(const StudyFlags& flags, const StudyWork& work) {
    const Stopwatch watch;
    const FinishedStudy study = under_progress(flags, [&](const StudyOptions& options) {
        FinishedStudy finished = work(options);
        std::ranges::for_each(finished.result.summary.warnings, options.observer.warn);
        return finished;
    });
    const RunResult& result = study.result;
    if (!leads(flags.study.ranks)) {
        return;
    }
    if (!flags.json) {
        print(fmt::format("{}{} in {:.1f} s on {}.\nResult: {}\n{}", result.summary.text,
                          study.work.empty() ? evaluated_words(result) : study.work, watch.seconds(),
                          machine_words(result), flags.output, study.closing));
        return;
    }
    Json json{{"name", result.name},
              {"scenario", flags.scenario},
              {"output", flags.output},
              {"backend", result.backend},
              {"hardware", result.hardware},
              {"threads", result.threads},
              {"work", work_json(result.stats.work)}};
    json.update(Json::parse(result.summary.json));
    for (std::size_t map = 0; map < result.maps.size(); ++map) {
        json["maps"][map]["seconds"] = result.maps[map].seconds;
    }
    json["seconds"] = seconds_json(result.stats.stage_seconds);
    json["seconds"]["total"] = watch.seconds();
    json.update(study.more);
    print(with_findings(json));
}

} // namespace rikaku::cli
