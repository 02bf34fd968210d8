// A file's entries as thumbnails. Only those in sight are asked for, one at a time.

import { byId, element } from "./controls.js";

const LONGEST = 12; // letters that fit under a thumbnail

// Long titles lose the words that they all start with, or the tiles would show only those.
function captionsOf(titles) {
  if (titles.every((each) => each.length <= LONGEST)) return titles;
  const words = titles[0].match(/[^\s_:-]*[\s_:-]+/g) ?? [];
  let start = "";
  for (const word of words) {
    const longer = start + word;
    if (!titles.every((each) => each.startsWith(longer) && each !== longer)) break;
    start = longer;
  }
  return start ? titles.map((each) => `…${each.slice(start.length)}`) : titles;
}

export class Entries {
  #tiles = [];
  #inSight = new Set(); // of indices
  #drawn = new Set();
  #chosen = -1;
  #stop = null; // the one tile that Tab goes to
  #isStarted = false;
  #isAsking = false;

  constructor(onChoose) {
    this.grid = byId("thumbnails");
    this.onChoose = onChoose;
    this.watcher = new IntersectionObserver((changes) => this.#see(changes), { root: this.grid });
    this.grid.onkeydown = (event) => this.#key(event);
    byId("entries").onchange = () => onChoose(byId("entries").selectedIndex);
  }

  build(titles) {
    this.watcher.disconnect();
    this.#inSight.clear();
    this.#drawn = new Set();
    const captions = captionsOf(titles);
    this.#tiles = titles.map((title, index) => this.#tile(title, captions[index], index));
    this.grid.replaceChildren();
    byId("entries").replaceChildren();
    byId("entry-count").value = titles.length.toLocaleString("en");
    for (const title of titles) byId("entries").append(element("option", {}, title));
    for (const tile of this.#tiles) {
      this.grid.append(tile);
      this.watcher.observe(tile);
    }
  }

  show(index) {
    byId("entries").selectedIndex = index;
    byId("entry-section").hidden = this.#tiles.length < 2 && index !== -1;
    this.#tiles[this.#chosen]?.setAttribute("aria-pressed", false);
    this.#chosen = index;
    const tile = this.#tiles[index];
    tile?.setAttribute("aria-pressed", true);
    this.#makeStop(tile ?? this.#tiles[0]);
    if (!tile) return;
    const lowest = tile.offsetTop + tile.offsetHeight - this.grid.clientHeight;
    this.grid.scrollTop = Math.min(Math.max(this.grid.scrollTop, lowest), tile.offsetTop);
  }

  // The main picture has come, or failed.
  start() {
    this.#isStarted = true;
    this.#ask();
  }

  // The file has been saved, so any of them may have changed.
  refresh() {
    this.#drawn = new Set();
    this.#ask();
  }

  #tile(title, caption, index) {
    const parts = [element("span", { className: "image" }), element("span", {}, caption)];
    const tile = element("button", { title, tabIndex: -1, ariaPressed: false }, ...parts);
    tile.ariaLabel = title;
    Object.assign(tile.dataset, { index, title });
    tile.onclick = () => this.onChoose(index);
    return tile;
  }

  #see(changes) {
    for (const { target, isIntersecting } of changes) {
      this.#inSight[isIntersecting ? "add" : "delete"](Number(target.dataset.index));
    }
    this.#ask();
  }

  async #ask() {
    const index = Math.min(...[...this.#inSight].filter((each) => !this.#drawn.has(each)));
    const tile = this.#tiles[index];
    if (!tile || !this.#isStarted || this.#isAsking) return;
    this.#drawn.add(index);
    this.#isAsking = true;
    const { image, error } = await fetch(`thumbnail/${index}`)
      .then((response) => response.json())
      .catch(() => ({ error: "The preview has stopped." }));
    this.#isAsking = false;
    tile.firstChild.replaceChildren(image ? element("img", { src: image, alt: "" }) : "!");
    tile.classList.toggle("broken", !image);
    tile.title = error ?? tile.dataset.title;
    this.#ask();
  }

  #makeStop(tile) {
    if (this.#stop) this.#stop.tabIndex = -1;
    this.#stop = tile;
    if (tile) tile.tabIndex = 0;
  }

  #key(event) {
    const columns = getComputedStyle(this.grid).gridTemplateColumns.split(" ").length;
    const step = {
      ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns,
      PageUp: -2 * columns, PageDown: 2 * columns, Home: -Infinity, End: Infinity,
    }[event.key];
    if (!step || event.target === this.grid) return;
    const wanted = Number(event.target.dataset.index) + step;
    this.#makeStop(this.#tiles[Math.max(0, Math.min(wanted, this.#tiles.length - 1))]);
    this.#stop.focus();
    event.preventDefault();
    event.stopPropagation();
  }
}
