#include "rikaku/scenarios/tables/header.hpp"

#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace rikaku {
namespace {

/// Other words for the part of a column's name between its end and its unit. All are `squeezed`.
struct Stem {
    std::string_view key;
    std::string_view words;
    std::string_view plain_unit; ///< Understood if the header gives none.
    bool has_end = false;
};

constexpr std::array<Stem, 22> stems{{
    {"lat", "lat latitude northing 緯度", "", true},
    {"lon", "lon long lng longitude easting 経度", "", true},
    {"lathemisphere", "lathemisphere lathem latdir latdirection latref latns latitudehemisphere latitudedirection ns",
     "", true},
    {"lonhemisphere", "lonhemisphere lonhem londir londirection lonref lonew longitudehemisphere longitudedirection ew",
     "", true},
    {"height", "height heightagl antennaheight 地上高 アンテナ地上高 空中線地上高 アンテナ高 空中線高 ｱﾝﾃﾅ高", "m",
     true},
    {"heightasl", "heightasl heightamsl 海抜高 アンテナ海抜高 空中線海抜高", "m", true},
    {"antenna", "antenna アンテナ 空中線 アンテナ型式 空中線型式 アンテナ種別 アンテナパターン ｱﾝﾃﾅ", "", true},
    {"gain", "gain antennagain 利得 アンテナ利得 空中線利得 ｱﾝﾃﾅ利得", "", true},
    {"feeder", "feeder feederloss 給電線損失 給電損失 給電系損失 フィーダ損失 フィーダー損失 フィーダ損", "db", true},
    {"id", "linkid pathid 回線id 回線番号 識別子 識別番号"},
    {"hop", "区間 区間名 ホップ"},
    {"frequency", "frequency freq centrefrequency centerfrequency 周波数 中心周波数"},
    {"bandwidth", "bandwidth 帯域幅 周波数帯幅 占有帯域幅 占有周波数帯幅"},
    {"polarization", "polarization polarisation pol 偏波 偏波面"},
    {"power", "power 電力 出力 空中線電力"},
    {"eirp", "eirp 等価等方輻射電力"},
    {"system", "方式 無線方式 通信方式 システム ｼｽﾃﾑ"},
    {"locked", "変更不可"},
    {"sensitivity", "受信感度"},
    {"noisefigure", "雑音指数", "db"},
    {"distance", "距離"},
    {"angle", "angle azimuth 角度", "deg"},
}};

/// These stand for the id only where no header says more.
constexpr std::string_view weak_id_words = "回線名 名称 番号";
constexpr std::string_view tx_words = "transmitter transmit tx 送信側 送信点 送信局 送信所 送信";
constexpr std::string_view rx_words = "receiver receive rx 受信側 受信点 受信局 受信所 受信";
constexpr std::string_view unit_words = "mhz ghz khz hz m km ft dbm dbw w mw kw dbi dbd db deg min sec";

bool is_among(std::string_view word, std::string_view words) { return std::ranges::count(split(words, ' '), word) > 0; }

std::string unit_key(std::string_view word, const Stem& stem) {
    static const std::map<std::string_view, std::string_view> others{{"度", "deg"}, {"°", "deg"},  {"degrees", "deg"},
                                                                     {"分", "min"}, {"秒", "sec"}, {"feet", "ft"}};
    word = others.contains(word) ? others.at(word) : word;
    if (word == "deg" && (stem.key == "lat" || stem.key == "lon")) {
        return {};
    }
    return std::string(word.empty() ? stem.plain_unit : word);
}

/// Empty unless the key is a known word and unit.
std::string translated_with(std::string_view key, const std::string& end) {
    static const std::vector<std::pair<std::string_view, const Stem*>> words = [] {
        std::vector<std::pair<std::string_view, const Stem*>> all;
        for (const Stem& stem : stems) {
            std::ranges::for_each(split(stem.words, ' '),
                                  [&](std::string_view word) { all.emplace_back(word, &stem); });
        }
        return all;
    }();
    for (const auto& [word, stem] : words) {
        // A link has one power and one frequency. Those "at the receiver" are something else.
        if (!key.starts_with(word) || (!stem->has_end && end == "rx")) {
            continue;
        }
        if (const std::string unit = unit_key(key.substr(word.size()), *stem);
            unit.empty() || is_among(unit, unit_words)) {
            return (stem->has_end ? end : "") + std::string(stem->key) + unit;
        }
    }
    return {};
}

/// "送信アンテナ利得dbi" becomes "txgaindbi".
std::string translated(const std::string& key) {
    std::string found = translated_with(key, "");
    for (const auto& [end, words] : {std::pair("tx", tx_words), std::pair("rx", rx_words)}) {
        for (const std::string_view word : split(words, ' ')) {
            if (const std::size_t at = key.find(word); found.empty() && at != std::string::npos) {
                found = translated_with(std::string(key).erase(at, word.size()), end);
            }
        }
    }
    return found;
}

std::string weak_id(const std::string& key) { return is_among(key, weak_id_words) ? "id" : ""; }
std::string as_it_is(const std::string& key) { return key; }

std::string mapped_name(const Header::Mapping& mapping, const std::string& key) {
    const auto found = std::ranges::find(mapping, key, [](const auto& own) { return squeezed(own.second); });
    return found == mapping.end() ? "" : found->first;
}

} // namespace

std::string Header::plain_name(std::string_view cell) {
    std::string name = lower_case(cell);
    std::ranges::replace_if(name, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
    return name;
}

Header::Known Header::know(const std::vector<std::string>& names) {
    Known known;
    for (const std::string& name : names) {
        known.emplace(squeezed(name), name);
    }
    return known;
}

Header::Header(const std::vector<std::string_view>& cells, const Known& known, const Mapping& mapping) {
    std::ranges::transform(cells, std::back_inserter(written_), plain_name);
    while (!written_.empty() && written_.back().empty()) {
        written_.pop_back();
    }
    names_ = written_;
    std::vector<std::string> keys;
    std::ranges::transform(written_, std::back_inserter(keys), squeezed);
    std::vector<bool> is_settled(keys.size());
    std::set<std::string> taken;
    // Each step names the columns that it can, and leaves the other names to the next.
    const auto settle = [&](const auto& name_of) {
        const std::set<std::string> before = taken;
        for (std::size_t i = 0; i < keys.size(); ++i) {
            if (const std::string name = is_settled[i] || keys[i].empty() ? "" : name_of(i); before.contains(name)) {
                names_[i] = names_[i] == name ? "unused_" + name : names_[i];
            } else if (!name.empty()) {
                taken.insert(names_[i] = name);
                is_settled[i] = true;
            }
        }
    };
    settle([&](std::size_t i) { return mapped_name(mapping, keys[i]); });
    settle([&](std::size_t i) {
        const auto [first, last] = known.equal_range(keys[i]);
        return std::any_of(first, last, [&](const auto& name) { return name.second == written_[i]; }) ? written_[i]
                                                                                                      : "";
    });
    for (const auto key_of : {as_it_is, translated, weak_id}) {
        settle([&](std::size_t i) {
            const auto found = known.find(is_digit(keys[i].front()) ? keys[i] : key_of(keys[i]));
            return found == known.end() ? "" : found->second;
        });
    }
    score_ = static_cast<int>(taken.size());
}

std::string Header::without_unit(const std::string& name) const {
    const std::string stem = squeezed(name.substr(0, name.rfind('_')));
    for (const std::string& cell : written_) {
        if (const std::string key = translated(squeezed(cell)); key == stem || key == stem + "db") {
            return cell;
        }
    }
    return {};
}

} // namespace rikaku
