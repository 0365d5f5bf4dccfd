#include "rikaku/host/studies/check/report_words.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

std::string looked_up(const std::map<std::string_view, std::string_view>& words, const std::string& key) {
    const auto found = words.find(key);
    return found == words.end() ? key : std::string(found->second);
}

std::string japanese_shortfall(const AllWaves& waves) {
    return waves.margin_db < 0
               ? fmt::format("全干渉波の基準に {:.2f} dB 足りません", -waves.margin_db)
               : fmt::format("降雨時の基準に {:.2f} dB 足りません", -waves.rain_ci_margin_db.value_or(0));
}

std::string japanese_received(const LinkVerdict& link) {
    if (!link.has_receiver) {
        return "この回線に受信局はありません。";
    }
    if (link.received.are_met()) {
        return "受信局は全干渉波の基準を満たします。";
    }
    return "受信局は" + japanese_shortfall(link.received) +
           (link.received_passes ? "が、1 波あたりの基準は満たします。" : "。");
}

} // namespace

std::string japanese_reason(const LinkVerdict& link) {
    if (link.has_no_channel()) {
        return "どのチャネルも、同じ場所の局または同じグループの回線と競合します。";
    }
    if (link.is_refused_for_breach) {
        return "干渉の基準は満たしますが、技術的条件への違反があるため、厳格な審査では不適合です。";
    }
    std::string text = link.passes && link.is_obstructed()
                           ? "希望波の伝搬路が遮られているため、希望波のレベルは過大です。見通しがあるとした場合、"
                           : "";
    text += japanese_received(link);
    const auto harmed = std::ranges::find(link.caused, false, &CausedInterference::passes);
    if (harmed == link.caused.end()) {
        return text + "既設の受信局はすべて、1 波あたりの基準または全干渉波の基準を満たします。";
    }
    return text + fmt::format("既設の受信局 {} 局に支障を与えます。{} では、{}。",
                              std::ranges::count(link.caused, false, &CausedInterference::passes), harmed->wave.id,
                              japanese_shortfall(harmed->judged));
}

std::string japanese_rule(const std::string& rule) {
    return looked_up({{"band", "周波数帯"},
                      {"channel", "チャネル配置"},
                      {"bandwidth", "占有周波数帯幅"},
                      {"power", "空中線電力"},
                      {"gain", "空中線利得"},
                      {"unwanted_emission", "不要発射"},
                      {"off_axis_eirp", "軸外 EIRP"},
                      {"antenna_mask", "空中線の指向特性"},
                      {"receive_level", "受信入力"},
                      {"obstructed_path", "伝搬路の遮へい"},
                      {"outage", "回線不稼働率"},
                      {"high_low_clash", "送受信周波数の競合"},
                      {"coordination", "電波天文との調整"},
                      {"co_sited", "同一場所の局"},
                      {"left_out_by_group", "同一グループの回線"},
                      {"terrain_gap", "地形の欠測"},
                      {"higher_modulation", "多値変調"},
                      {"availability", "不稼働率の目標"},
                      {"multipath_range", "フェージング計算の適用範囲"}},
                     rule);
}

std::string japanese_budget_label(const std::string& key) {
    return looked_up({{"distance_km", "区間距離"},
                      {"power_dbm", "空中線電力"},
                      {"tx_feeder_db", "− 送信給電線損失"},
                      {"tx_gain_dbi", "+ 送信空中線利得"},
                      {"free_space_db", "− 自由空間損失"},
                      {"gas_db", "− 大気吸収損失"},
                      {"diffraction_db", "− 回折損失"},
                      {"rx_gain_dbi", "+ 受信空中線利得"},
                      {"rx_feeder_db", "− 受信給電線損失"},
                      {"pointing_db", "− 指向方向のずれ"},
                      {"wanted_dbm", "= 希望波のレベル"}},
                     key);
}

} // namespace rikaku
