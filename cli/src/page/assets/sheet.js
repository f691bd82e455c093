// A table as it is written: lists that say what its columns are, its cells, and each error beside its row.
import { counted } from "../map.js";
import { button, h, select } from "./dom.js";
import { freeName, oneLine } from "./draft.js";
import { alike, forAllAlike } from "./pickers.js";
import { editFiles } from "./reading.js";
import { set, state } from "./state.js";
import { COLUMNS, remarks } from "./words.js";

const LENGTHS = ["Range", "Min range", "max_diameter", "min_diameter", "installed_diameter"];
const ENCODINGS = ["utf-8", "windows-1250", "windows-1251", "windows-1252", "windows-1253", "windows-1254", "windows-1257", "cp850", "cp852", "shift_jis", "gbk"];
// A grid is written with its titles on line 1.
const FIRST_LINE = 2;

// The first change makes the page's own copy of the file.
function editGrid(file, table, change, options) {
  editFiles((draft) => {
    if (!file.grid) {
      const columns = Object.fromEntries(Object.entries(file.columns ?? {}).map(([title, choice]) => [oneLine(title), choice]));
      const grid = { titles: table.titles.map(oneLine), rows: table.rows.map(([, cells]) => [...cells]), delimiter: table.delimiter, decimal: table.decimal };
      const name = freeName(draft, `${file.name.replace(/\.\w+$/, "")}-edited`, table.delimiter === "\t" ? "tsv" : "csv");
      const original = { name: file.name, upload: file.upload, columns: file.columns, sheet: file.sheet, encoding: file.encoding };
      Object.assign(file, { name, grid, original, columns, upload: undefined, sheet: undefined, encoding: undefined });
      Object.assign(state.found.get(file), { errors: [], notes: [] });
    }
    change(file.grid);
  }, options);
}

function columnHead(file, titles, uses, at) {
  const [title, columns] = [titles[at], Object.assign({}, ...alike(file).map((own) => own.columns))];
  const { use, unit = "" } = Object.hasOwn(columns, title) ? columns[title] : { use: uses[at] ?? "" };
  const choose = (choice) => editFiles(() => {
    const rivals = titles.filter((other, place) => other !== title && choice.use && uses[place] === choice.use);
    const changes = { ...Object.fromEntries(rivals.map((other) => [other, { use: "" }])), [title]: choice };
    for (const own of alike(file)) Object.keys(changes).forEach((changed) => delete own.columns?.[changed]);
    file.columns = { ...file.columns, ...changes };
  });
  const known = Object.keys(COLUMNS).filter((column) => state.about.columns[file.role].includes(column));
  const isUnclear = !use && !Object.hasOwn(columns, title) && (Object.keys(columns).length > 0 || state.found.get(file)?.errors.some(({ line }) => line === null));
  const choices = [...(isUnclear ? [["?", "choose…"]] : []), ["", "not used"], ...known.map((column) => [column, COLUMNS[column]])];
  const units = LENGTHS.includes(use) ? state.about.units : use === "height" ? ["m", "ft"] : [];
  return h("th", {}, h("bdi", {}, title),
    title && select(choices, isUnclear ? "?" : use, (own) => choose({ use: own }), { "aria-label": `What the column ${title} holds` }),
    units.length > 0 && select([["", "as written"], ...units.map((symbol) => [symbol, `in ${symbol}`])], unit, (own) => choose({ use, unit: own }), { "aria-label": `Unit of ${title}` }));
}

function howToRead(file, table) {
  const { settings } = state.draft;
  const list = (words, choices, value, choose) => h("label", {}, words, select(choices, value ?? "", (own) => editFiles(() => choose(own))));
  const same = (names) => names.map((name) => [name, name]);
  const isStock = file.role === "stock" && !file.grid;
  return [
    table.delimiter && list("Decimal mark", [["", "automatic"], ["point", "point: 1.5"], ["comma", "comma: 1,5"]], settings.decimal, (mark) => (settings.decimal = mark)),
    isStock && !table.sheet && list("Text encoding", [["", "automatic"], ...same(ENCODINGS)], file.encoding, (encoding) => (file.encoding = encoding)),
  ];
}

export function sheet(file) {
  const found = state.found.get(file);
  const table = found?.table ?? { titles: [], uses: [], rows: [], sheets: [], row_count: 0 };
  const titles = file.grid?.titles ?? table.titles;
  const rows = file.grid?.rows.map((cells, at) => [at + FIRST_LINE, cells]) ?? table.rows;
  const isEditable = Boolean(file.grid || found?.is_editable);
  const width = Math.max(titles.length, ...rows.map(([, cells]) => cells.length));
  const places = Array.from({ length: width }, (_, at) => at);
  function row([line, cells], index) {
    const [errors, notes] = ["errors", "notes"].map((kind) => found?.[kind].filter((remark) => remark.line === line) ?? []);
    const type = (at) => ({ target }) => editGrid(file, table, (grid) => (grid.rows[index][at] = target.value), { isTyped: true });
    const cell = (at) => (isEditable ? h("input", { value: cells[at] ?? "", "aria-label": `${titles[at] ?? "Extra cell"}, row ${line}`, oninput: type(at) }) : h("bdi", {}, cells[at]));
    const remove = () => editGrid(file, table, (grid) => grid.rows.splice(index, 1));
    return h("tr", { class: errors.length > 0 && "faulty" },
      h("th", { class: "number" }, isEditable && button("×", remove, { class: "remove", title: "Remove", "aria-label": `Remove row ${line}` }), line),
      places.map((at) => h("td", {}, cell(at))),
      h("td", { class: "said" }, remarks("error", errors), remarks("note", notes)));
  }
  const addRow = () => editGrid(file, table, (grid) => grid.rows.push(grid.titles.map(() => "")));
  const lacking = [["count", "In stock"], ["height", "Mast height (m)"]].filter(([use, title]) => found?.table && !table.uses.includes(use) && !titles.includes(title));
  const addColumn = ([use, title]) => button(`Add the ${COLUMNS[use]}`, () => editGrid(file, table, (grid) => grid.titles.push(use === "count" && table.uses.includes("quadratic_cost") ? use : title)));
  return h("div", { class: "sheet" },
    h("div", { class: "buttons" }, h("b", {}, h("bdi", {}, file.name)), howToRead(file, table), button("Close", () => set({ sheet: null }))),
    forAllAlike(file),
    h("div", { class: "scroll" }, h("table", {},
      h("thead", {}, h("tr", {}, h("th", {}, rows.length > 0 && "Row"), places.map((at) => (at < titles.length ? columnHead(file, titles, table.uses, at) : h("th"))), h("th"))),
      h("tbody", {}, rows.map(row)))),
    isEditable ? h("div", { class: "buttons" }, button("Add a model", addRow), lacking.map(addColumn),
        file.original && button("Undo all edits", () => editFiles(() => Object.assign(file, { columns: {}, sheet: undefined }, file.original, { grid: undefined, original: undefined }))),
        h("small", {}, (file.original || !file.grid) && "Your own file is not changed."))
      : h("p", { class: "summary" }, rows.length < table.row_count && `This shows ${rows.length} of ${counted(table.row_count, "row")}, with those that have an error. `,
        rows.length > 0 && "To change a cell, save the file again and drop it in."));
}
