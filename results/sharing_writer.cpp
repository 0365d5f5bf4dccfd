#include "rikaku/results/sharing_writer.hpp"

#include "rikaku/results/table_writer.hpp"

namespace rikaku {
namespace {

/// The datasets of the links, or of the protected stations, for one of the curves.
class VictimTable {
public:
    VictimTable(const hdf5::Object& group, const SharingResult& result, Range rows, const hdf5::Object& percents)
        : result_(&result), percents_(&percents), rows_(rows_of(result, rows)), group_(group.shared()),
          table_(group, rows_, {"row", "1", "row of the link table, counted on through the protected stations"},
                 rows.first) {}

    void add_curve(std::size_t curve) const {
        constexpr float none = std::numeric_limits<float>::infinity();
        const Curves shown = result_->snapshots > 0 ? &SharingVictim::by_snapshots : &SharingVictim::curves;
        add_levels("", shown, curve);
        if (result_->snapshots > 0) {
            add_levels("computed_", &SharingVictim::curves, curve);
        }
        add({"margin_db", "dB", "least margin over the criteria"}, none,
            [&](const SharingVictim& v) { return v.curves[curve].margin.db; });
        add({"margin_error_db", "dB", "half width of its 95 % confidence interval"}, 0,
            [&](const SharingVictim& v) { return v.curves[curve].margin.error_db; });
        if (result_->limit_percent) {
            add({"density_factor", "1", "greatest factor on the densities at which the receiver passes"}, none,
                [&](const SharingVictim& v) { return v.curves[curve].density_factor; });
        }
    }

    void add_share(std::size_t deployment) const {
        add({"share_percent", "percent", "share of the mean interference"}, 0,
            [&](const SharingVictim& v) { return v.share_percent(deployment); });
    }

    void add_verdicts() const {
        add({"exclusion_km", "km", "least radius without devices at which the receiver passes"}, 0,
            [](const SharingVictim& v) { return v.exclusion_km; });
        add({"noise_dbm", "dBm", "noise N"}, not_a_number, [](const SharingVictim& v) { return v.noise_dbm; });
        add_by_percent({"limit_i_n_db", "dB", "greatest I/N that a criterion allows for that share of the time"},
                       not_a_number, [](const SharingVictim& v, std::size_t percent) { return v.limits_db[percent]; });
        const auto whole = [&](const hdf5::Description& description, const auto& value_of) {
            table_.add(description,
                       [&](const Row& row) { return std::int32_t(row.victim != nullptr ? value_of(*row.victim) : 0); });
        };
        whole({"fails", "1", "1 if the margin is negative"},
              [](const SharingVictim& v) { return int(v.all().fails()); });
        whole({"in_band", "1", "1 if a deployment's channel overlaps the receiver's"},
              [](const SharingVictim& v) { return int(v.overlap == BandOverlap::in_band); });
        whole({"flags", "1", "2 a known station at the same site is left out, 4 terrain gap, 8 model out of range"},
              [](const SharingVictim& v) { return v.flags; });
    }

private:
    static constexpr float not_a_number = std::numeric_limits<float>::quiet_NaN();
    using Curves = std::vector<SharingCurve> SharingVictim::*;

    struct Row {
        const SharingVictim* victim = nullptr; ///< Null if it is out of scope.
        bool receives = true;
    };

    static std::vector<Row> rows_of(const SharingResult& result, Range range) {
        std::vector<Row> rows(range.size());
        for (int row = range.first; row < range.last; ++row) {
            rows[row - range.first].receives = !result.links.receivers[row].rx.is_absent;
        }
        for (const SharingVictim& victim : result.victims) {
            if (victim.row >= range.first && victim.row < range.last) {
                rows[victim.row - range.first].victim = &victim;
            }
        }
        return rows;
    }

    template <class ValueOf>
    static float value_in(const Row& row, float out_of_scope, const ValueOf& value_of) {
        if (row.victim != nullptr) {
            return float(value_of(*row.victim));
        }
        return row.receives ? out_of_scope : not_a_number;
    }

    template <class ValueOf>
    void add(const hdf5::Description& description, float out_of_scope, const ValueOf& value_of) const {
        table_.add(description, [&](const Row& row) { return value_in(row, out_of_scope, value_of); });
    }

    template <class ValueOf>
    void add_by_percent(const hdf5::Description& description, float out_of_scope, const ValueOf& value_of) const {
        std::vector<float> values;
        values.reserve(rows_.size() * result_->percents.size());
        for (const Row& row : rows_) {
            for (std::size_t percent = 0; percent < result_->percents.size(); ++percent) {
                values.push_back(
                    value_in(row, out_of_scope, [&](const SharingVictim& v) { return value_of(v, percent); }));
            }
        }
        group_.dataset(description, hdf5::values_of(values), {&table_.axis(), percents_});
    }

    void add_levels(const std::string& prefix, Curves curves, std::size_t curve) const {
        const auto add_both = [&](const std::string& name, const std::string& words, const std::string& mean_words,
                                  float UncertainLevel::* field) {
            const float out_of_scope = UncertainLevel().*field;
            add_by_percent(
                {prefix + name, "dB", words}, out_of_scope,
                [&](const SharingVictim& v, std::size_t percent) { return (v.*curves)[curve].levels[percent].*field; });
            add({prefix + "mean_" + name, "dB", mean_words}, out_of_scope,
                [&](const SharingVictim& v) { return (v.*curves)[curve].mean.*field; });
        };
        add_both("i_n_db", "I/N that is exceeded for that share of the time", "mean of I/N", &UncertainLevel::db);
        const std::string error_words = "half width of its 95 % confidence interval";
        add_both("i_n_error_db", error_words, error_words, &UncertainLevel::error_db);
    }

    const SharingResult* result_;
    const hdf5::Object* percents_;
    std::vector<Row> rows_;
    hdf5::Object group_;
    TableWriter<Row> table_;
};

void write_limit(const hdf5::Object& group, const SharingResult& result, std::size_t curve) {
    if (result.limit_percent) {
        group.set("limit_percent", *result.limit_percent);
        group.set("limit_power_change_db", result.limits[curve].power_change_db);
        group.set("limit_density_factor", result.limits[curve].density_factor);
    }
}

} // namespace

void write_sharing_group(const hdf5::Object& group, const SharingResult& result) {
    group.set("seed", std::int64_t(result.seed));
    group.set("snapshots", result.snapshots);
    group.set("confidence_percent", 95);
    write_limit(group, result, 0);
    const hdf5::Object percents =
        group.axis({"percent", "percent", "share of the time"}, hdf5::values_of(result.percents));
    const int links = static_cast<int>(result.links.link_count);
    const std::array<std::pair<const char*, Range>, 2> parts{
        {{"links", {0, links}}, {"protected", {links, static_cast<int>(result.links.receivers.size())}}}};
    for (const auto& [name, rows] : parts) {
        const VictimTable table(group.group(name), result, rows, percents);
        table.add_curve(0);
        table.add_verdicts();
    }
    const hdf5::Object deployments = group.group("deployments");
    for (std::size_t deployment = 0; deployment < result.deployments.size(); ++deployment) {
        const hdf5::Object own = deployments.group(result.deployments[deployment]);
        write_limit(own, result, deployment + 1);
        for (const auto& [name, rows] : parts) {
            const VictimTable table(own.group(name), result, rows, percents);
            table.add_curve(deployment + 1);
            table.add_share(deployment);
        }
    }
}

} // namespace rikaku
