#include "rikaku/host/studies/replan/coupling_stage.hpp"

#include "rikaku/results/checkpoint/format_1.hpp"

#include <numeric>

namespace rikaku {
namespace {

/// One receiver of a record. Its edges follow those of the receiver before.
struct CoupledReceiver {
    int edges = 0;
    CouplingTotals totals;
};

void describe(Fields& field, const CoupledReceiver& receiver) {
    field("edges", receiver.edges);
    field("left_out", receiver.totals.left_out);
    field("scanned", receiver.totals.scanned);
}

/// The screen sees a list of channels as one channel and one carrier, each the worst of the list.
StationSource on_any_channel(const NetworkSpec& spec, const Network& network, const planning::Problem& problem,
                             const planning::ChannelModel& model) {
    const Channels& real = model.channels();
    std::vector<std::vector<int>> channels(problem.channel_lists.size());
    std::vector<std::vector<int>> carriers(problem.channel_lists.size());
    for (int list = 0; list < std::ssize(channels); ++list) {
        for (int k = 0; k < model.channel_count(list); ++k) {
            channels[list].push_back(model.number_of(list, k));
            carriers[list].push_back(real.carrier_of({problem.channel_lists[list].frequencies_mhz[k]}));
        }
    }
    StationSource source =
        network.source(spec, network.whole(spec, Role::receiver), std::make_shared<Channels>(real.merged(channels)));
    source.envelopes = {.carriers = std::move(carriers), .covers_both_polarizations = true};
    source.adjust([&problem, first_envelope = static_cast<int>(real.carriers().size)]<class T>(T& item) {
        item.station.channel = problem.rows[item.station.row].channel_list;
        item.station.polarization = Polarization::other;
        if constexpr (std::is_same_v<T, Transmitter>) {
            item.carrier = first_envelope + item.station.channel;
        }
    });
    return source;
}

} // namespace

void describe(Fields& field, const Edge& edge) {
    field("row", edge.row);
    field("levels", edge.levels);
    field("crossed", edge.crossed);
    field("most", edge.most);
}

void with_couplings(const NetworkSpec& spec, const Network& network, const planning::Problem& problem,
                    const planning::ChannelModel& model,
                    const std::function<void(const Arrangement&, const Couplings&)>& use, bool exhaustive) {
    const Arrangement stations(on_any_channel(spec, network, problem, model));
    std::vector<Couplings::Row> rows;
    for (int row = 0; row < spec.receiver_count(); ++row) {
        const planning::Row& own = problem.rows[row];
        rows.push_back({model.unit_mw(row), model.least_limit(problem, row), spec.emission_of(row).system,
                        model.number_of(own.channel_list, problem.hops[own.hop].home_channel)});
    }
    const int systems = static_cast<int>(spec.systems.size());
    std::vector<double> keep_away_km(spec.systems.size() * systems);
    for (int wanted = 0; wanted < systems; ++wanted) {
        for (const auto& [unwanted, km] : spec.systems[wanted].keep_away_km) {
            keep_away_km[wanted * systems + unwanted] = km;
        }
    }
    std::vector<Tuning> tunings;
    for (int knot = 0; knot < Couplings::knots; ++knot) {
        for (const Transmitter& tx : stations.view().transmitters) {
            const planning::Row& row = problem.rows[tx.station.row];
            const double frequency_mhz =
                problem.channel_lists[row.channel_list].frequencies_mhz[model.knots(row.channel_list)[knot]];
            // Vertical waves diffract with less loss than horizontal ones.
            tunings.push_back({model.channels().carrier_of({frequency_mhz}),
                               problem.hops[row.hop].can_flip ? Polarization::vertical : row.polarization});
        }
    }
    use(stations, {exhaustive, span_of(rows), span_of(tunings), model.channels().table().entries, model.passed_table(),
                   systems, span_of(keep_away_km)});
}

AnchorStage coupling_stage(const Couplings& couplings, std::vector<planning::Incoming>& by_row, int& taken) {
    const auto record = [](const RowResults& block) {
        std::vector<CoupledReceiver> receivers;
        std::vector<Edge> edges;
        for (const CouplingTotals& totals : block.first<CouplingTotals>(1)) {
            const std::span<const Edge> own = block.of<Edge>(receivers.size());
            receivers.push_back({static_cast<int>(own.size()), totals});
            const auto first = edges.insert(edges.end(), own.begin(), own.end());
            std::ranges::stable_sort(first, edges.end(), std::greater(), &Edge::most);
        }
        Record made;
        made.put("receivers", receivers).put("edges", edges);
        return made;
    };
    const auto take = [&by_row, &taken](std::span<const int> rows, const Record& block) {
        if (block.is_empty()) {
            return;
        }
        const std::vector<CoupledReceiver> receivers = block.get<CoupledReceiver>("receivers", rows.size());
        const int count = std::transform_reduce(receivers.begin(), receivers.end(), 0, std::plus(),
                                                std::mem_fn(&CoupledReceiver::edges));
        const std::vector<Edge> edges = block.get<Edge>("edges", count);
        auto first = edges.begin();
        for (std::size_t k = 0; const auto& [own, totals] : receivers) {
            by_row[rows[k++]] = {{first, first + own}, totals.left_out, totals.scanned};
            first += own;
        }
        taken += static_cast<int>(rows.size());
    };
    return {.kind = {"couplings", 1},
            .accumulator = couplings,
            .record = record,
            .take = take,
            .from_format_1 = [](std::span<const int> /*rows*/,
                                std::string_view bytes) { return format_1::couplings(bytes); },
            .for_all = true};
}

} // namespace rikaku
