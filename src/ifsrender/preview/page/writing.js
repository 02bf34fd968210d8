// Undo and redo, and the ways in which a scene's text leaves the page: written, copied, downloaded.

import { byId, element } from "./controls.js";

const REFUSAL_SHOWN = 12_000; // milliseconds

export class Writing {
  #news = null;
  #hasStopped = false;
  #timer = null;
  #isDragged = false; // from a drag's first step until its last is answered; it gets no news

  // `request` posts once all changes have been sent, and `isAhead` tells of edits on their way.
  constructor(edit, request, isAhead) {
    Object.assign(this, { edit, request, isAhead });
    byId("undo").onclick = () => edit({ do: "undo" });
    byId("redo").onclick = () => edit({ do: "redo" });
    byId("take-file").onclick = () => edit({ do: "take_file" });
    byId("write").onclick = () => this.#write();
    byId("copy-scene").onclick = () => this.#telling(() => this.#copy());
    byId("download-scene").onclick = () => this.#telling(() => this.#download());
    byId("with-view").onchange = () => this.#showStanding();
    addEventListener("keydown", (event) => this.#key(event));
    addEventListener("beforeunload", (event) => {
      if (this.#news?.is_unwritten || this.#news?.others.length || isAhead()) event.preventDefault();
    });
  }

  show(news) {
    this.#news = news;
    byId("writing").hidden = false;
    byId("write").hidden = !news.can_write;
    byId("write").disabled = false;
    byId("download-scene").classList.toggle("main", news.may_write && !news.can_write);
    byId("save").classList.toggle("main", !news.may_write);
    byId("undo").disabled = !news.can_undo;
    byId("redo").disabled = !news.can_redo;
    byId("history").hidden = !(news.may_write || news.can_undo || news.can_redo);
    byId("conflict").hidden = !news.conflict;
    byId("view-choice").hidden = !news.has_view;
    this.#showStanding();
  }

  // Tells whether a map `isHeld` by the pointer or a key.
  follow(isHeld) {
    const isDragged = isHeld || (this.#isDragged && this.isAhead());
    if (isDragged === this.#isDragged || !this.#news) return;
    this.#isDragged = isDragged;
    this.#showStanding();
  }

  refuse(message) {
    byId("refusal").textContent = message ? `Not done: ${message}` : "";
    byId("refusal").hidden = !message;
    clearTimeout(this.#timer);
    if (message) this.#timer = setTimeout(() => this.refuse(null), REFUSAL_SHOWN);
  }

  // The server has gone, but the last edited text is still here to be copied or downloaded.
  stop() {
    this.#hasStopped = true;
    for (const id of ["write", "undo", "redo", "take-file"]) byId(id).disabled = true;
    for (const id of ["copy-scene", "download-scene"]) byId(id).disabled = !this.#news?.text;
  }

  #showStanding() {
    const { can_write, may_write, is_imported, is_new, has_view, others, left_out } = this.#news;
    const is_unwritten = this.#news.is_unwritten || this.#isDragged;
    const isAhead = is_unwritten || (has_view && byId("with-view").checked);
    const lines = [];
    if (can_write && is_new) lines.push("The file does not exist yet.");
    else if (can_write) lines.push(isAhead ? "There are unwritten changes." : "The file is up to date.");
    else if (is_imported && (may_write || is_unwritten)) {
      lines.push("An imported file is never written. Download the scene to keep your edits.");
    } else if (is_unwritten) lines.push("The preview never writes. Copy the scene to keep your edits.");
    if (others.length) lines.push(`Also edited: ${others.join(", ")}.`);
    if (lines.length && left_out.length) lines.push(`Not in the scene: ${left_out.join(", ")}.`);
    byId("standing").textContent = lines.join(" ");
    byId("standing").hidden = !lines.length;
    byId("standing").classList.toggle("ahead", is_unwritten);
  }

  async #telling(action) {
    this.refuse(null);
    try {
      await action();
    } catch (error) {
      this.refuse(error.message);
      clearTimeout(this.#timer); // a failed write must not be missed
    }
  }

  #ask(path) {
    return this.request(path, JSON.stringify({ with_view: byId("with-view").checked }));
  }

  async #write() {
    byId("write").ariaBusy = true;
    await this.#telling(() => this.#ask("write"));
    byId("write").ariaBusy = false;
  }

  async #text() {
    return this.#hasStopped ? this.#news.text : (await this.#ask("scene")).text();
  }

  async #copy() {
    const text = await this.#text();
    await navigator.clipboard.writeText(text).catch(() => {
      throw new Error("the browser keeps its clipboard closed; download the scene");
    });
    byId("copy-scene").textContent = "Copied";
    setTimeout(() => (byId("copy-scene").textContent = "Copy scene"), 1500);
  }

  async #download() {
    const href = URL.createObjectURL(new Blob([await this.#text()]));
    element("a", { href, download: this.#news.download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // A text field keeps its own undo.
  #key(event) {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !this.#news) return;
    const key = event.key.toLowerCase();
    const isTyping = event.target.matches("input[type=text]");
    if (key === "s" && this.#news.can_write) {
      if (isTyping) event.target.blur(); // which sends what was typed
      byId("write").click();
    } else if (!isTyping && (key === "z" || key === "y")) {
      this.edit({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
    } else return;
    event.preventDefault();
  }
}
