// Describes elements, and brings the page in line with a description. What stays keeps its focus, caret and scroll.
// Text only ever becomes a text node, so no name can be markup.
export const h = (tag, properties = {}, ...children) => ({ tag, properties, children: children.flat(Infinity) });
export const button = (text, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, text);
export const byId = (id) => document.getElementById(id);

// `choices` are pairs of a value and its words.
export const select = (choices, value, choose, more = {}) =>
  h("select", { value, onchange: ({ target }) => choose(target.value), ...more }, choices.map(([own, words]) => h("option", { value: own }, words)));

// A title that starts with # is that of a column of numbers.
export function table(titles, rows, more = {}) {
  const cell = (tag) => (content, at) => h(tag, { class: titles[at].startsWith("#") && "number" }, content);
  return h("div", { class: "scroll" }, h("table", more,
    h("thead", {}, h("tr", {}, titles.map((title) => title.replace(/^#/, "")).map(cell("th")))),
    h("tbody", {}, rows.map((row) => h("tr", {}, row.map(cell("td")))))));
}

const described = new WeakMap();

export function render(parent, ...children) {
  const wanted = children.flat(Infinity);
  wanted.forEach((child, at) => {
    const old = parent.childNodes[at];
    const node = child?.tag ? asElement(old, child) : asText(old, child || child === 0 ? String(child) : "");
    if (node !== old) old ? old.replaceWith(node) : parent.append(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function asText(old, text) {
  return old instanceof Text && old.data === text ? old : new Text(text);
}

function asElement(old, { tag, properties, children }) {
  const fits = old?.localName === tag && described.get(old)?.key === properties.key;
  const [element, before] = fits ? [old, described.get(old)] : [document.createElement(tag), {}];
  render(element, children);
  for (const name of Object.keys({ ...before, ...properties })) {
    const value = properties[name];
    if (name.startsWith("on")) element[name] = value ?? null;
    else if (name === "checked" || (name === "value" && tag !== "option")) element[name] === value || (element[name] = value ?? "");
    else if (name === "key" || value === before[name]) continue;
    else if (value === false || value === undefined || value === null) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : value);
  }
  described.set(element, properties);
  return element;
}
