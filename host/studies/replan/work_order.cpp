#include "rikaku/host/studies/replan/work_order.hpp"

#include <algorithm>

namespace rikaku {
namespace {

void toggle_all(Mixtures& mixtures, const std::vector<int>& hops) {
    std::ranges::for_each(hops, [&](int hop) { mixtures.toggle(hop); });
}

/// Of the hops that have yet to change, the one that relieves a receiver most; -1 if there is none.
int best_relief(Mixtures& mixtures, const Mixtures::Guard& guard) {
    std::pair best{infinity, -1};
    const auto consider = [&](int hop) {
        if (!mixtures.is_second(hop) && std::ranges::binary_search(mixtures.hops(), hop)) {
            mixtures.toggle(hop);
            best = std::min(best, {mixtures.load(guard), hop});
            mixtures.toggle(hop);
        }
    };
    consider(guard.hop);
    std::ranges::for_each(guard.terms, consider, &Mixtures::Term::hop);
    return best.second;
}

/// Changes a hop, and as many others as must change with it. If that takes more than `most`, it changes nothing and
/// gives an empty step.
std::vector<int> try_step(Mixtures& mixtures, int hop, std::size_t most) {
    std::vector<int> step{hop};
    mixtures.toggle(hop);
    while (const Mixtures::Guard* const broken = mixtures.broken_by(step)) {
        const int next = step.size() < most ? best_relief(mixtures, *broken) : -1;
        if (next < 0) {
            toggle_all(mixtures, step);
            return {};
        }
        step.push_back(next);
        mixtures.toggle(next);
    }
    // A hop that was taken in early may have become needless.
    for (std::size_t i = step.size(); step.size() > 1 && i-- > 0;) {
        mixtures.toggle(step[i]);
        if (mixtures.broken_by(step) == nullptr) {
            step.erase(step.begin() + std::ptrdiff_t(i));
        } else {
            mixtures.toggle(step[i]);
        }
    }
    return step;
}

} // namespace

std::vector<std::vector<int>> order_of_work(Mixtures& mixtures) {
    mixtures.trust_second_plan();
    std::vector<std::vector<int>> steps;
    std::vector<int> waiting = mixtures.hops();
    // A joint step can free single hops, so after each the search begins again with the smallest steps.
    for (std::size_t most = 1; !waiting.empty();) {
        const std::size_t steps_before = steps.size();
        for (const int hop : waiting) {
            if (std::vector<int> step = mixtures.is_second(hop) ? std::vector<int>() : try_step(mixtures, hop, most);
                !step.empty()) {
                steps.push_back(std::move(step));
                if (most > 1) {
                    break;
                }
            }
        }
        std::erase_if(waiting, [&](int hop) { return mixtures.is_second(hop); });
        if (steps.size() == steps_before && most > waiting.size()) {
            throw std::logic_error("the re-plan has no order of work; report this with the scenario");
        }
        most = steps.size() > steps_before ? 1 : most + 1 + most / 8;
    }
    return steps;
}

} // namespace rikaku
