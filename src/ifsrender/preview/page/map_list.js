// The scene's maps in their lists, and the fields of the selected one.

import { byId, element } from "./controls.js";
import { fill, gradient, slid, tell, typed } from "./fields.js";
import { onSelect, select, selected } from "./selection.js";

const UNMIXED = "its mix is 0, so its colour does not show; raise mix in the file";

// Any CSS colour as #rrggbb, which a picker needs.
function asHex(color) {
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  pen.fillStyle = color;
  return pen.fillStyle;
}

export class MapList {
  #maps = { lists: [], items: [] };
  #look = null;
  #shape = ""; // what the rows were built for
  #rows = [];
  #growing = null; // the list whose new map will be selected

  constructor(edit) {
    this.edit = edit;
    const setter = (key) => (text, gesture) => {
      if (selected !== null) edit({ do: "set", map: selected, key, text, gesture });
    };
    typed(byId("map-weight"), setter("weight"));
    typed(byId("map-color"), setter("color"));
    slid(byId("map-picker"), setter("color"));
    slid(byId("map-place"), setter("color"));
    byId("copy-map").onclick = () => {
      this.#growing = this.#maps.items[selected].list;
      edit({ do: "copy", map: selected });
    };
    byId("delete-map").onclick = () => {
      edit({ do: "delete", map: selected });
      select(null);
    };
    byId("write-out").onclick = () => edit({ do: "write_out", map: selected });
    byId("maps").onkeydown = (event) => this.#key(event);
    onSelect(() => {
      for (const input of byId("map-fields").querySelectorAll("input")) input.isAhead = false;
      this.#showSelected();
      this.#bringIntoSight(this.#rows[selected]);
    });
  }

  show(maps) {
    const hasGrown = maps.items.length > this.#maps.items.length;
    this.#maps = maps;
    const shape = JSON.stringify([maps.lists, maps.items.map((each) => [each.list, each.label])]);
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#build();
      if (hasGrown && this.#growing !== null) {
        select(maps.items.findLastIndex((each) => each.list === this.#growing));
      }
      this.#growing = null;
    }
    maps.items.forEach(({ color, shown_weight, affine, why }, index) => {
      const [dot, , weight] = this.#rows[index].children;
      dot.style.background = color;
      dot.classList.toggle("fixed", !affine);
      weight.textContent = shown_weight ?? "";
      this.#rows[index].title = why ?? "";
    });
    if (selected >= maps.items.length) select(null);
    this.#showSelected();
  }

  showLook(look) {
    this.#look = look;
    byId("map-place").style.backgroundImage = gradient(look.palette.colors);
    this.#showSelected();
  }

  #build() {
    const { lists, items } = this.#maps;
    const groups = lists.map((list, index) => this.#group(list, index));
    this.#rows = items.map(({ number, label, list }, index) => {
      const name = label === `Map ${number}` ? label : `${number} · ${label}`; // as on its handle
      const parts = [["dot", ""], ["name", name], ["weight", ""]];
      const spans = parts.map(([className, text]) => element("span", { className }, text));
      const row = element("button", { className: "map", onclick: () => select(index) }, ...spans);
      groups[list].append(row);
      return row;
    });
    byId("maps").replaceChildren(...groups);
    byId("map-section").hidden = !lists.length;
  }

  #group({ label, why }, list) {
    const ariaLabel = this.#maps.lists.length > 1 ? `Add map to ${label}` : "Add map";
    const add = element("button", { className: "quiet", ariaLabel, disabled: !!why }, "+ Add map");
    add.title = why ?? "";
    add.onclick = () => {
      this.#growing = list;
      this.edit({ do: "add", list });
    };
    return element("div", { role: "group" }, element("h2", {}, element("span", {}, label), add));
  }

  #showSelected() {
    this.#rows.forEach((row, index) => {
      row.ariaPressed = index === selected;
      row.tabIndex = index === (selected ?? 0) ? 0 : -1;
    });
    const item = this.#maps.items[selected];
    byId("map-fields").hidden = !item;
    if (!item) return;
    const { map_color_why, weight_why, unmixed = [] } = this.#look ?? {};
    const colorWhy = map_color_why ?? (unmixed.includes(item.number) ? UNMIXED : null);
    fill(byId("map-weight"), item.weight ?? "");
    fill(byId("map-color"), item.color_text ?? "");
    fill(byId("map-picker"), asHex(item.color));
    const place = Number(item.color_text || NaN);
    fill(byId("map-place"), Number.isNaN(place) ? 0.5 : place);
    byId("map-place").classList.toggle("unset", Number.isNaN(place));
    const isLocked = Boolean(item.is_of_many || this.#maps.lists[item.list].why);
    byId("delete-map").disabled = isLocked;
    byId("map-weight").disabled = isLocked || item.is_final;
    for (const id of ["map-color", "map-picker", "map-place"]) {
      byId(id).disabled = isLocked || Boolean(map_color_why);
    }
    byId("write-out").hidden = !item.is_of_many;
    tell(byId("map-why"), item.why && `no handles: ${item.why}`, weight_why, colorWhy);
  }

  // Only the list scrolls: the panel must not jump when a handle is taken.
  #bringIntoSight(row) {
    if (!row) return;
    const box = byId("maps");
    const lowest = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, lowest), row.offsetTop - row.offsetHeight);
  }

  #key(event) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const place = this.#rows.indexOf(event.target);
    if (!step || place < 0) return;
    this.#rows[place + step]?.focus();
    this.#rows[place + step]?.click();
    event.preventDefault();
    event.stopPropagation();
  }
}
