#include "rikaku/host/studies/replan/search/coupling.hpp"

#include "rikaku/kernels/backends/scan_jobs.hpp"

namespace rikaku::planning {
namespace {

/// Paths are scanned until the bounds of all the others, were they all on the worst channel, come to this share of the
/// limit.
constexpr double unscanned_share = 0.1;
/// A pair that can give less than this share gets no edge.
constexpr float least_edge = 5e-4F;
/// A transmitter at the receiver's own site has no far-field level. This one makes an IRF under 20 dB a failure.
constexpr float co_sited_level = 100;
/// Far beyond any failure, and far from overflow.
constexpr double greatest_level = 1e12;

} // namespace

/// The work on one lot of receivers.
class CouplingScan::Block {
public:
    Block(const CouplingScan& scan, const Stages& stages, Range anchors)
        : scan_(&scan), stages_(&stages), model_(scan.model_), view_(scan.faced_->view()),
          receivers_(&scan.network_->view().receivers[anchors.first],
                     scan.network_->view().receivers.begin() + anchors.last) {
        for (Receiver& rx : receivers_) {
            rx.station.channel = row_of(rx.station).channel_list;
            rx.station.polarization = Polarization::other;
        }
        near_ = scan.faced_->near(receivers_);
        view_.set_anchors({{}, span_of(receivers_), near_.view()});
        candidates_ = stages.screen(view_.anchors());
    }

    std::vector<Incoming> run() {
        const int count = static_cast<int>(receivers_.size());
        std::vector<Incoming> incoming(count);
        std::vector<int> counts(count);
        tbb::parallel_for(0, count, [&](int s) { counts[s] = choose(s, incoming[s]); });
        // Only the ridge model's scan depends on the frequency.
        for (int knot = 0; knot < (view_.physics.propagation.model == Model::ridge ? 3 : 1); ++knot) {
            jobs_.emplace_back(
                view_, *stages_, counts, [&](int s, int k) { return candidates_[s][k].other(); },
                [&](int s, int k) { return plan_path(view_.physics, transmitter_at(s, k, knot), receivers_[s]); });
        }
        tbb::parallel_for(0, count, [&](int s) { collect(s, counts[s], incoming[s]); });
        return incoming;
    }

private:
    const Row& row_of(const Station& station) const { return scan_->problem_->rows[station.row]; }

    /// Gives the number of paths to scan.
    int choose(int s, Incoming& incoming) const {
        const int row = receivers_[s].station.row;
        const double unit_mw = model_->unit_mw(row);
        if (std::isinf(unit_mw)) {
            return 0;
        }
        const double allowed_mw = scan_->options_.rules.exhaustive
                                      ? 0
                                      : unscanned_share * unit_mw * model_->least_limit(*scan_->problem_, row);
        double rest_mw = 0;
        int count = static_cast<int>(candidates_[s].size());
        while (count > 0 && rest_mw + candidates_[s][count - 1].bound_mw() <= allowed_mw) {
            rest_mw += candidates_[s][--count].bound_mw();
        }
        incoming.left_out = float(rest_mw / unit_mw);
        return count;
    }

    Transmitter transmitter_at(int s, int k, int knot) const {
        Transmitter tx = view_.transmitters[candidates_[s][k].other()];
        const Row& row = row_of(tx.station);
        tx.carrier = model_->channels().carrier_of(
            {scan_->problem_->channel_lists[row.channel_list].frequencies_mhz[model_->knots(row.channel_list)[knot]]});
        // Vertical waves diffract with the less loss.
        tx.station.polarization = scan_->problem_->hops[row.hop].can_flip ? Polarization::vertical : row.polarization;
        return tx;
    }

    /// Nothing unless the two are well apart in frequency now, and could come near.
    std::optional<Edge> co_sited_edge(const Station& tx, const Station& rx) const {
        const auto home_of = [&](const Station& station) {
            return model_->number_of(row_of(station).channel_list,
                                     scan_->problem_->hops[row_of(station).hop].home_channel);
        };
        const float most = co_sited_level * min(1.0F, view_.channels.coupling_between(rx.channel, tx.channel));
        if (most < 0.5F || co_sited_level * model_->passed(home_of(rx), home_of(tx)) > 0.5F) {
            return std::nullopt;
        }
        return Edge{tx.row, {co_sited_level, co_sited_level, co_sited_level}, 1, most};
    }

    std::optional<Edge> edge_of(int s, int k) const {
        const Physics& physics = view_.physics;
        Receiver rx = receivers_[s];
        const Station& other = view_.transmitters[candidates_[s][k].other()].station;
        const PairKind kind = jobs_.front().path(s, k).kind;
        if (!is_summed(kind)) {
            return kind == PairKind::co_sited ? co_sited_edge(other, rx.station) : std::nullopt;
        }
        const NetworkSpec& spec = *scan_->spec_;
        const std::map<int, double>& keep_away = spec.systems[spec.emission_of(rx.station.row).system].keep_away_km;
        const auto distance = keep_away.find(spec.emission_of(other.row).system);
        const PairRule rule{0, 0, distance == keep_away.end() ? 0 : distance->second};
        const double scale = from_db(weights_of(rx, kind, rule).sum_db) / model_->unit_mw(rx.station.row);
        const float channel_lists_coupling =
            rule.keep_away_km > 0 ? 1 : view_.channels.coupling_between(rx.station.channel, other.channel);
        Edge edge{other.row};
        for (int knot = 0; knot < 3; ++knot) {
            const ScanJobs& jobs = jobs_[min<std::size_t>(knot, jobs_.size() - 1)];
            Transmitter tx = transmitter_at(s, k, knot);
            const Passage<float> passage =
                passage_of(physics, tx, rx, scanned_path(physics, jobs.path(s, k), jobs.shape(s, k)));
            const PairGains<float> gains = gains_along(physics.patterns, tx, rx, passage);
            const float level_dbm = budget_of(tx, rx, passage, gains, rule).interference_dbm;
            edge.levels[knot] = float(min(scale * from_db(level_dbm), greatest_level));
            if (knot == 0) {
                tx.station.polarization = Polarization::vertical;
                rx.station.polarization = Polarization::horizontal;
                edge.crossed = float(from_db(budget_of(tx, rx, passage, gains, rule).interference_dbm - level_dbm));
                rx.station.polarization = Polarization::other;
            }
            // With room for a parabola's bulge between its knots.
            edge.most = max(edge.most, 1.25F * edge.levels[knot] * max(1.0F, edge.crossed) * channel_lists_coupling);
        }
        return edge;
    }

    void collect(int s, int count, Incoming& incoming) const {
        const float least_limit = model_->least_limit(*scan_->problem_, receivers_[s].station.row);
        double most = 0;
        for (int k = 0; k < count; ++k) {
            incoming.scanned += is_summed(jobs_.front().path(s, k).kind) ? 1 : 0;
            const std::optional<Edge> edge = edge_of(s, k);
            if (edge &&
                edge->most >= (scan_->options_.rules.exhaustive ? least_edge / 100 : least_edge) * least_limit) {
                incoming.edges.push_back(*edge);
                most += edge->most;
            } else if (edge) {
                incoming.left_out += edge->most;
            }
        }
        if (most + incoming.left_out < least_limit) {
            incoming.left_out += float(most);
            incoming.edges.clear();
        }
        std::ranges::stable_sort(incoming.edges, std::greater(), &Edge::most);
        incoming.edges.shrink_to_fit();
    }

    const CouplingScan* scan_;
    const Stages* stages_;
    const ChannelModel* model_;
    NetworkView view_;
    std::vector<Receiver> receivers_;
    NearCubes near_;
    std::vector<std::vector<Candidate>> candidates_;
    std::vector<ScanJobs> jobs_;
};

CouplingScan::CouplingScan(const NetworkSpec& spec, const Network& network, const Problem& problem,
                           const ChannelModel& model, EngineOptions options)
    : spec_(&spec), network_(&network), problem_(&problem), model_(&model), options_(std::move(options)) {
    // The screen sees a channel list as one channel and one carrier, each the worst of its own.
    std::vector<std::vector<int>> channels(problem.channel_lists.size());
    std::vector<std::vector<int>> carriers(problem.channel_lists.size());
    for (int channel_list = 0; channel_list < std::ssize(problem.channel_lists); ++channel_list) {
        for (int k = 0; k < model.channel_count(channel_list); ++k) {
            channels[channel_list].push_back(model.number_of(channel_list, k));
            carriers[channel_list].push_back(
                model.channels().carrier_of({problem.channel_lists[channel_list].frequencies_mhz[k]}));
        }
    }
    std::vector<Transmitter> transmitters(spec.links.size());
    for (int row = 0; row < std::ssize(transmitters); ++row) {
        Transmitter& tx = transmitters[row] = network.transmitter(row);
        tx.station.channel = problem.rows[row].channel_list;
        tx.station.polarization = Polarization::other;
        tx.carrier = static_cast<int>(model.channels().carriers().size) + problem.rows[row].channel_list;
    }
    faced_ =
        std::make_unique<PeerStations>(network.physics(), model.channels().merged(channels), std::move(transmitters));
    faced_->screen().cover_both_polarizations();
    std::ranges::for_each(carriers,
                          [&](const std::vector<int>& group) { faced_->screen().add_carrier_envelope(group); });
}

CouplingScan::~CouplingScan() = default;

Stages CouplingScan::open(const Engine& engine) const { return engine.open_stages(faced_->view(), options_); }

std::vector<Incoming> CouplingScan::run(const Stages& stages, Range anchors) const {
    return Block(*this, stages, anchors).run();
}

Coupling::Coupling(std::vector<Incoming> incoming) : incoming_(std::move(incoming)), outgoing_(incoming_.size()) {
    std::vector<int> counts(incoming_.size());
    for (const Incoming& receiver : incoming_) {
        std::ranges::for_each(receiver.edges, [&](const Edge& edge) { ++counts[edge.row]; });
        edge_count_ += std::ssize(receiver.edges);
        scanned_ += receiver.scanned;
    }
    for (int row = 0; row < std::ssize(incoming_); ++row) {
        for (Edge edge : incoming_[row].edges) {
            const int source = std::exchange(edge.row, row);
            outgoing_[source].reserve(counts[source]);
            outgoing_[source].push_back(edge);
        }
    }
}

} // namespace rikaku::planning
