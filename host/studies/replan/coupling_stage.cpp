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

} // namespace

void describe(Fields& field, const Edge& edge) {
    field("row", edge.row);
    field("levels", edge.levels);
    field("crossed", edge.crossed);
    field("most", edge.most);
}

CouplingNetwork::CouplingNetwork(const NetworkSpec& spec, const Network& network, const planning::Problem& problem,
                                 const planning::ChannelModel& model)
    : model_(&model), anchors_(network.view().receivers.begin(), network.view().receivers.end()),
      system_count_(static_cast<int>(spec.systems.size())) {
    arrange_peers(network, problem);
    for (Receiver& rx : anchors_) {
        rx.station.channel = problem.rows[rx.station.row].channel_list;
        rx.station.polarization = Polarization::other;
    }
    near_ = peers_->near(anchors_);
    tabulate_rows(spec, problem);
    tabulate_tunings(problem);
}

/// The screen sees a list of channels as one channel and one carrier, each the worst of the list.
void CouplingNetwork::arrange_peers(const Network& network, const planning::Problem& problem) {
    const Channels& real = model_->channels();
    std::vector<std::vector<int>> channels(problem.channel_lists.size());
    std::vector<std::vector<int>> carriers(problem.channel_lists.size());
    for (int list = 0; list < std::ssize(channels); ++list) {
        for (int k = 0; k < model_->channel_count(list); ++k) {
            channels[list].push_back(model_->number_of(list, k));
            carriers[list].push_back(real.carrier_of({problem.channel_lists[list].frequencies_mhz[k]}));
        }
    }
    std::vector<Transmitter> transmitters(network.view().transmitters.size);
    for (int row = 0; row < std::ssize(transmitters); ++row) {
        Transmitter& tx = transmitters[row] = network.transmitter(row);
        tx.station.channel = problem.rows[row].channel_list;
        tx.station.polarization = Polarization::other;
        tx.carrier = static_cast<int>(real.carriers().size) + problem.rows[row].channel_list;
    }
    peers_ = std::make_unique<PeerStations>(
        network.physics(), real.merged(channels), std::move(transmitters),
        ScreenEnvelopes{.carriers = std::move(carriers), .covers_both_polarizations = true});
}

void CouplingNetwork::tabulate_rows(const NetworkSpec& spec, const planning::Problem& problem) {
    for (int row = 0; row < spec.receiver_count(); ++row) {
        const planning::Row& own = problem.rows[row];
        rows_.push_back({model_->unit_mw(row), model_->least_limit(problem, row), spec.emission_of(row).system,
                         model_->number_of(own.channel_list, problem.hops[own.hop].home_channel)});
    }
    keep_away_km_.resize(spec.systems.size() * spec.systems.size());
    for (int wanted = 0; wanted < system_count_; ++wanted) {
        for (const auto& [unwanted, km] : spec.systems[wanted].keep_away_km) {
            keep_away_km_[wanted * system_count_ + unwanted] = km;
        }
    }
}

void CouplingNetwork::tabulate_tunings(const planning::Problem& problem) {
    for (int knot = 0; knot < Couplings::knots; ++knot) {
        for (const Transmitter& tx : peers_->view().transmitters) {
            const planning::Row& row = problem.rows[tx.station.row];
            const double frequency_mhz =
                problem.channel_lists[row.channel_list].frequencies_mhz[model_->knots(row.channel_list)[knot]];
            // Vertical waves diffract with less loss than horizontal ones.
            tunings_.push_back({model_->channels().carrier_of({frequency_mhz}),
                                problem.hops[row.hop].can_flip ? Polarization::vertical : row.polarization});
        }
    }
}

NetworkView CouplingNetwork::view() const {
    NetworkView all = peers_->view();
    all.set_anchors({{}, span_of(anchors_), near_.view()});
    return all;
}

Couplings CouplingNetwork::accumulator(bool exhaustive) const {
    return {exhaustive,
            span_of(rows_),
            span_of(tunings_),
            model_->channels().table().entries,
            model_->passed_table(),
            system_count_,
            span_of(keep_away_km_)};
}

AnchorStage coupling_stage(const CouplingNetwork& network, bool exhaustive, std::vector<planning::Incoming>& by_row,
                           int& taken) {
    const auto record = [](Range /*anchors*/, const PipelineResults& results, Range block) {
        std::vector<CoupledReceiver> receivers;
        std::vector<Edge> edges;
        for (int at = block.first; at < block.last; ++at) {
            const std::span<const Edge> own = results.of<Edge>(at);
            receivers.push_back({static_cast<int>(own.size()), results.of<CouplingTotals>(at).front()});
            const auto first = edges.insert(edges.end(), own.begin(), own.end());
            std::ranges::stable_sort(first, edges.end(), std::greater(), &Edge::most);
        }
        Record made;
        made.put("receivers", receivers).put("edges", edges);
        return made;
    };
    const auto take = [&by_row, &taken, victims = network.view().receivers](Range anchors, const Record& block) {
        if (block.is_empty()) {
            return;
        }
        const std::vector<CoupledReceiver> receivers = block.get<CoupledReceiver>("receivers", anchors.size());
        const int count = std::transform_reduce(receivers.begin(), receivers.end(), 0, std::plus(),
                                                std::mem_fn(&CoupledReceiver::edges));
        const std::vector<Edge> edges = block.get<Edge>("edges", count);
        auto first = edges.begin();
        for (int anchor = anchors.first; const auto& [own, totals] : receivers) {
            by_row[victims[anchor++].station.row] = {{first, first + own}, totals.left_out, totals.scanned};
            first += own;
        }
        taken += anchors.size();
    };
    return {.kind = {"couplings", 1},
            .accumulator = network.accumulator(exhaustive),
            .record = record,
            .take = take,
            .from_format_1 = [](Range /*anchors*/, std::string_view bytes) { return format_1::couplings(bytes); },
            .for_all = true};
}

} // namespace rikaku
