// Elements, figures and tables. Text goes into the page as text only, never as markup.

const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const note = text => html("p", { class: "note" }, text);
const range = count => Array.from({ length: count }, (_, index) => index);

/** Rounds as the command does: by the number's exact binary value, and a true half to the even digit. */
function figure(value, decimals = 0) {
  if (value === null) return "–";
  const isHalf = Math.abs(value * 2 ** (decimals + 1)) % 2 === 1;
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, roundingMode: "halfEven" };
  return (isHalf ? value : Number(value.toFixed(decimals))).toLocaleString("en-US", options).replace("-", "−");
}

function legend(title, classes) {
  const entries = classes.map(({ colour, label }) => html("span", {}, html("i", { style: `background:${colour}` }), label));
  return html("div", { class: "legend" }, ...(title ? [html("b", {}, title)] : []), ...entries);
}

/**
 * A sortable table of `count` rows; a long one has pages and a search. A column has a `title`, a `value(row)`, and
 * perhaps `isText` and `show(value, row)`. `choose(row)` is called on a click.
 */
function table(columns, count, { choose = null, pageRows = 20, searches = count > pageRows } = {}) {
  let rows = range(count);
  let order = null;
  let first = 0;
  let chosen = null;
  const body = html("tbody");
  const place = html("span", { class: "note" });
  const turn = step => () => { first += step * pageRows; draw(); };
  const previous = html("button", { class: "paging", onclick: turn(-1) }, say("previous"));
  const next = html("button", { class: "paging", onclick: turn(1) }, say("next"));
  const plain = text => text.normalize("NFKC").toLowerCase();
  let keys = null;

  function search(words) {
    keys ??= range(count).map(row => plain(columns.map(column => column.value(row) ?? "").join("\n")));
    const wanted = plain(words).trim();
    rows = range(count).filter(row => keys[row].includes(wanted));
    sort();
  }

  function sort() {
    if (order) {
      const values = range(count).map(row => columns[order.column].value(row) ?? Infinity);
      rows.sort((a, b) => (values[a] < values[b] ? -order.sign : values[a] > values[b] ? order.sign : a - b));
    }
    heads.forEach((head, index) =>
      head.setAttribute("aria-sort", index !== order?.column ? "none" : order.sign > 0 ? "ascending" : "descending"));
    first = 0;
    draw();
  }

  function line(row) {
    const cells = columns.map(({ value, show = text => text, isText }) =>
      html("td", { class: isText ? "text" : "" }, show(value(row), row)));
    const pick = () => { chosen = row; choose(row); [...body.children].forEach(tr => tr.classList.toggle("chosen", tr === own)); };
    const events = { tabindex: 0, onclick: pick, onkeydown: event => { if (event.key === "Enter") pick(); } };
    const own = html("tr", choose ? { ...events, class: row === chosen ? "chosen" : "" } : {}, ...cells);
    return own;
  }

  function draw() {
    const last = Math.min(rows.length, first + pageRows);
    body.replaceChildren(...rows.slice(first, last).map(line));
    place.textContent = rows.length ? say("shown", figure(first + 1), figure(last), figure(rows.length)) : say("nothing");
    previous.disabled = first === 0;
    next.disabled = last === rows.length;
  }

  const heads = columns.map(({ title, isText }, column) => {
    const onclick = () => { order = { column, sign: order?.column === column ? -order.sign : 1 }; sort(); };
    return html("th", { class: isText ? "text" : "", scope: "col" }, html("button", { onclick }, title));
  });
  const field = html("input", { type: "search", oninput: event => search(event.target.value) });
  sort();
  return html("div", {},
    ...(searches ? [html("p", { class: "controls" }, html("label", {}, say("search"), " ", field))] : []),
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, ...heads)), body)),
    ...(count > pageRows ? [html("p", {}, previous, " ", next, " ", place)] : []));
}
