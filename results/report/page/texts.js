// Every word on the page, in English and then in Japanese. {0} and the like stand for figures.
const TEXTS = {
  answerFails: ["{0} of {1} receivers fail ({2} %). The worst is {3}, at {4} dB.",
                "受信局 {1} 局のうち {0} 局（{2} %）が基準を満たしません。最悪は {3} で、マージンは {4} dB です。"],
  answerPasses: ["No receiver fails, of {0}.", "受信局 {0} 局はすべて基準を満たします。"],
  answerZone: ["On the map “{0}”, a transmitter must stay up to {1} km away.", "地図「{0}」では、送信局に最大 {1} km の離隔が必要です。"],
  answerZoneEdge: ["On the map “{0}”, a transmitter may have to stay more than {1} km away.",
                   "地図「{0}」では、{1} km を超える離隔が必要になる可能性があります。"],
  answerArea: ["On the map “{0}”, {1} of {2} km² fail.", "地図「{0}」では、{2} km² のうち {1} km² が基準を満たしません。"],
  answerWhatIf: ["Under {0}, the hardest variant, {1} of {2} routes newly fail ({3} %).",
                 "最も影響の大きい条件 {0} では、{2} 区間のうち {1} 区間（{3} %）が新たに基準を満たさなくなります。"],
  answerHarmless: ["No variant makes a route fail that passes now.", "どの条件でも、新たに基準を満たさなくなる区間はありません。"],
  answerReplan: ["The new plan takes the failing receivers from {0} to {1}, by moving {2} of {3} hops.",
                 "{3} 区間のうち {2} 区間を変更すると、基準を満たさない受信局は {0} 局から {1} 局になります。"],
  links: ["Links", "回線"],
  protectedStations: ["Protected stations", "保護対象局"],
  failing: ["Failing receivers", "基準を満たさない受信局"],
  failingBaseline: ["Failing receivers, baseline", "基準を満たさない受信局（現状）"],
  pairsInScope: ["Pairs in scope", "検討対象の組合せ"],
  pairsEvaluated: ["Pairs evaluated", "計算した組合せ"],

  map: ["Map", "地図"],
  layer: ["Layer", "レイヤー"],
  reliefOnly: ["Relief only", "地形のみ"],
  showLinks: ["Links and stations", "回線と局"],
  linkLegend: ["Links by margin, dB", "回線のマージン（dB）"],
  mapNote: ["A dot marks a failing receiver, and a diamond a protected station. Click a receiver for its interferers.",
            "丸は基準を満たさない受信局、ひし形は保護対象局です。受信局をクリックすると与干渉局を表示します。"],
  overview: ["Overview", "全体"],
  margin_db: ["Margin, dB", "マージン（dB）"],
  separation_km: ["Separation, km", "離隔距離（km）"],
  line_of_sight: ["Line of sight", "見通し"],
  coordination: ["Coordination area", "調整区域"],
  channels_free: ["Free channels", "使用できるチャネル数"],
  channel_mhz: ["Best channel, MHz", "最良のチャネル（MHz）"],

  spread: ["Spread of margins", "マージンの分布"],
  spreadNote: ["Receivers at or above the cap of {0} dB, or without an interferer, are not drawn: {1}.",
               "上限の {0} dB 以上、または与干渉局のない受信局（{1} 局）は図に含みません。"],
  spreadLow: ["The first bar also counts all lower margins.", "左端の棒は、それより小さいマージンも含みます。"],
  receivers: ["Receivers", "受信局数"],
  fails: ["Fails", "基準未達"],
  passes: ["Passes", "基準達成"],

  worst: ["Worst receivers", "マージンの小さい受信局"],
  onlyWorst: ["The map and this table hold the worst {0} receivers.", "地図とこの表には、マージンの小さい {0} 局を載せています。"],
  search: ["Search", "検索"],
  shown: ["{0} to {1} of {2}", "{2} 件中 {0}～{1} 件"],
  nothing: ["Nothing matches.", "該当するものはありません。"],
  previous: ["Previous", "前へ"],
  next: ["Next", "次へ"],
  receiver: ["Receiver", "受信局"],
  frequency: ["MHz", "周波数（MHz）"],
  remarks: ["Remarks", "備考"],
  flags: [["path obstructed", "co-sited transmitter", "terrain gap", "model out of range"],
          ["見通し外", "同一局所に送信局", "地形データの欠損", "モデルの適用範囲外"]],
  noInterferer: ["no interferer", "与干渉局なし"],
  interferersOf: ["Strongest interferers of {0}", "{0} への主な与干渉局"],
  interferer: ["Interferer", "与干渉局"],
  distance: ["Distance, km", "距離（km）"],
  level: ["Interference, dBm", "干渉電力（dBm）"],
  singleMargin: ["One-wave margin, dB", "1 波のマージン（dB）"],
  noneListed: ["No interferer is within {0} dB of the one-wave limit.", "1 波の許容値から {0} dB 以内の与干渉局はありません。"],
  notKept: ["This report lists interferers for the worst {0} receivers only.", "与干渉局は、マージンの小さい {0} 局についてのみ載せています。"],
  pathOf: ["Path from {0}", "{0} からの伝搬路"],
  noPath: ["The result holds no profile for this receiver; rikaku explain draws one.",
           "この受信局のプロフィールは結果に含まれていません。rikaku explain で作成できます。"],
  height: ["Height, m", "高さ（m）"],
  ground: ["Ground and cover, with the Earth's bulge", "地形と地物（地球の曲率を含む）"],
  ray: ["Direct ray", "直接波"],

  separation: ["Separation by bearing", "方位別の離隔距離"],
  compass: [["N", "E", "S", "W"], ["北", "東", "南", "西"]],
  roseNote: ["At most {0} km, on the bearing {1}°.", "最大は方位 {1}° の {0} km です。"],
  roseEdge: ["On {0} bearings the zone reaches the map's edge, and may go further.", "{0} 方位で区域が地図の端に達しており、さらに遠くまで及ぶ可能性があります。"],

  whatif: ["What if", "条件を変えた場合"],
  relaxation: ["Relaxation, dB", "緩和量（dB）"],
  newlyPercent: ["Routes that newly fail, %", "新たに基準未達となる区間（%）"],
  variant: ["Variant", "条件"],
  routesFailing: ["Routes failing", "基準未達の区間"],
  newlyFailing: ["Newly failing", "新たに未達"],
  newlyPassing: ["Newly passing", "新たに達成"],

  replan: ["Before and after the re-plan", "周波数再配置の前後"],
  before: ["Before", "再配置前"],
  after: ["After", "再配置後"],
  plan: ["Plan from, MHz", "配列の先頭（MHz）"],
  channels: ["Channels", "チャネル数"],
  usedBefore: ["Used before", "再配置前の使用数"],
  usedAfter: ["Used after", "再配置後の使用数"],
  changes: ["Changed links", "変更した回線"],
  onlyChanges: ["These are the first {0} of {1}.", "{1} 件のうち最初の {0} 件です。"],
  link: ["Link", "回線"],
  marginBefore: ["Margin before, dB", "再配置前のマージン（dB）"],
  marginAfter: ["Margin after, dB", "再配置後のマージン（dB）"],

  settings: ["Settings and inputs", "設定と入力"],
  method: ["rikaku {0}, on {1} ({2}). A receiver fails if its margin is negative. Margins over {3} dB are lower bounds.",
           "rikaku {0}、{1}（{2}）で計算。マージンが負の受信局は基準を満たしません。{3} dB を超えるマージンは下限値です。"],
  role: ["Input", "入力"],
  file: ["File", "ファイル"],
};

const IS_JAPANESE = document.documentElement.lang === "ja";

function say(key, ...figures) {
  const text = TEXTS[key][IS_JAPANESE ? 1 : 0];
  return figures.length ? text.replace(/\{(\d)\}/g, (_, index) => figures[index]) : text;
}

/** A class of a legend, which the program words in English. */
function sayClass(label) {
  const forms = [[/^under (.*): fails$/, "$1 未満（未達）"], [/^(.*) to (.*): fails$/, "$1～$2（未達）"], [/ to /, "～"],
                 [/ or more$/, " 以上"], [/^yes$/, "該当"], [/^no$/, "非該当"]];
  return IS_JAPANESE ? forms.reduce((text, [from, to]) => text.replace(from, to), label) : label;
}
