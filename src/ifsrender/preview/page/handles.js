// The maps' handles: takes presses and keys on them, and sends the maps that result.

import { byId } from "./controls.js";
import { boxOnScreen, dragged, homeOnScreen, keyed, snapPoints } from "./gestures.js";
import { Overlay } from "./overlay.js";
import { SAME, applied, axesOf, boxOf, cornersOf, distance, length, product } from "./plane.js";
import { described } from "./reshaping.js";
import { onSelect, select, selected } from "./selection.js";

const MOVE = { does: "move" };
const SLOP = 3; // pixels that a press may wander and still be a click
const ROOM = 40; // pixels beside the picture and the copies, for the grips
const LEAST_SHARE = 0.7; // of its usual size, that the picture keeps

const isOn = (id) => byId(id).ariaPressed === "true";

export class Handles {
  #items = []; // the news `maps.items`
  #heldBack = null; // later news, which came during a gesture
  #pressed = null; // where empty space was pressed
  #ahead = new Map(); // maps as they were placed here, by index, until the server has caught up
  #gesture = null; // the drag in hand, or the key that is down
  #lastNumber = 0; // of a gesture
  #snap = null; // what the last step snapped to
  #fitted = null; // the name of the scene that has been given room
  #isSwitched = false; // the user has shown or hidden them
  #overlay = new Overlay(byId("handles"), byId("switches"));

  // `edit` sends an edit to the server.
  constructor(stage, edit) {
    Object.assign(this, { stage, edit });
    stage.onPaint = () => this.#draw();
    onSelect(() => {
      this.#snap = null;
      this.#draw();
    });
    const { area } = stage;
    area.addEventListener("pointerdown", (event) => this.#press(event));
    area.addEventListener("pointermove", (event) => this.#drag(event));
    area.addEventListener("pointerup", (event) => this.#release(event));
    area.addEventListener("pointercancel", () => this.#cancel());
    area.addEventListener("pointerleave", () => this.#overlay.hover(null));
    // The press has given the focus to a badge, and the browser would take it away.
    area.addEventListener("mousedown", (event) => this.#gesture && event.preventDefault());
    byId("handles").addEventListener("focusin", ({ target }) => {
      select(this.#overlay.indexAt(target) ?? selected);
    });
    addEventListener("keydown", (event) => this.#keyDown(event), { capture: true });
    addEventListener("keyup", (event) => this.#keyUp(event));
    addEventListener("blur", () => this.#finish());
    byId("show-handles").onclick = () => {
      this.#isSwitched = true;
      this.#switchTo(!isOn("show-handles"));
    };
    byId("snap").onclick = () => (byId("snap").ariaPressed = !isOn("snap"));
  }

  // The maps as they are on screen, which during a drag is ahead of the news.
  get items() {
    return this.#items.map((each, k) => ({ ...each, affine: this.#ahead.get(k) ?? each.affine }));
  }

  // Whether they are shown until the user says otherwise.
  startShown(isShown) {
    if (!this.#isSwitched && isShown !== isOn("show-handles")) this.#switchTo(isShown);
  }

  // Makes room for a scene's handles when it is first shown, and then keeps still.
  fitOnce(name) {
    if (name === this.#fitted) return;
    this.#fitted = name;
    this.#makeRoom();
  }

  // Takes the latest news. Until that `isCurrent`, it lags behind what was placed here.
  show(items, isCurrent) {
    this.#heldBack = this.#gesture && [items, isCurrent];
    if (this.#gesture || (!isCurrent && this.#ahead.size)) return;
    if (items === this.#items && !this.#ahead.size) return;
    this.#items = items;
    this.#ahead.clear();
    this.#draw();
  }

  #switchTo(isShown) {
    byId("show-handles").ariaPressed = isShown;
    this.#makeRoom();
    this.#draw();
  }

  // The picture shrinks on the stage, and so stays the one that the scene renders.
  #makeRoom() {
    const { stage } = this;
    stage.leaveRoom(0, 1);
    const corners = this.#copies().flatMap((each) => cornersOf(boxOnScreen(each)));
    if (!corners.length) return;
    const halves = [stage.area.clientWidth / 2, stage.area.clientHeight / 2];
    const room = Math.min(ROOM, Math.min(...halves) / 6);
    const shares = corners.flatMap((corner) =>
      halves.map((half, k) => (half - room) / Math.abs(corner[k] - half)),
    );
    stage.leaveRoom(room, Math.max(LEAST_SHARE, Math.min(1, ...shares)));
  }

  // The maps that have handles now, as gestures.js describes them.
  #copies() {
    if (!isOn("show-handles") || !this.stage.picture?.to_panel) return [];
    const panels = this.stage.panelsOnScreen();
    return this.#items.flatMap((item, index) => {
      if (!item.affine) return [];
      const { fromScene, corners } = panels[item.panel] ?? panels[0];
      return {
        ...item,
        index,
        affine: this.#ahead.get(index) ?? item.affine,
        frame: boxOf(item.frame),
        home: boxOf(item.home),
        toScreen: product(fromScene, item.through),
        clip: panels.length > 1 ? corners : null,
      };
    });
  }

  #draw() {
    const copies = this.#copies();
    const chosen = copies.find((each) => each.index === selected);
    const [red, green, blue, opacity] = this.stage.picture?.background ?? [];
    byId("handles").classList.toggle("on-light", opacity === 1 && red + green + blue > 1.8);
    byId("switches").hidden = !this.#items.some((each) => each.affine);
    byId("snap").hidden = !copies.length;
    byId("handle-help").hidden = !copies.length;
    const grip = this.#gesture?.hasMoved ? this.#gesture.grip : null;
    this.#overlay.show(copies, chosen, grip, grip && this.#snap);
    byId("readout").hidden = !chosen;
    if (!chosen) return;
    const snapped = this.#snap ? `\nsnapped to ${this.#snap.name}` : "";
    const text = `${chosen.label}: ${described(chosen.affine)}${snapped}`;
    if (byId("readout").textContent !== text) byId("readout").textContent = text;
  }

  // The points that a copy may snap to: its frame's first, as those win where two coincide.
  #targetsOf(copy, copies) {
    const frame = homeOnScreen(copy);
    const sides = copy.is_on_line ? [] : [[0, -1], [1, 0], [0, 1], [-1, 0]];
    const named = (points, name) => points.map((point) => ({ point, name }));
    const others = copies.filter((each) => each.index !== copy.index && each.panel === copy.panel);
    return [
      ...named(snapPoints({ ...copy, frame: copy.home }, SAME), "a corner of the frame"),
      ...others.flatMap((each) => named(snapPoints(each), `a corner of map ${each.number}`)),
      ...named(sides.map((each) => applied(frame, each)), "the middle of a side of the frame"),
    ];
  }

  // Gestures. Each is one step of undo.

  #begin(copy, more) {
    this.#lastNumber = Math.max(Date.now(), this.#lastNumber + 1); // other tabs number theirs too
    this.#gesture = { number: this.#lastNumber, copy, hasMoved: false, ...more };
  }

  #place({ affine, snap }) {
    if (!affine.every(Number.isFinite)) return;
    this.#gesture.hasMoved = true;
    this.#snap = snap;
    this.#ahead.set(this.#gesture.copy.index, affine);
    this.#sendPlace(true);
    this.#draw();
  }

  #sendPlace(isHeld) {
    const { number, copy, isExact } = this.#gesture;
    const size = 2 * Math.max(...axesOf(boxOnScreen(copy, SAME)).map(length));
    const tolerance = Math.min(0.01, 1 / 3 / size, this.#snap || isExact ? 1e-5 : 1);
    const affine = this.#ahead.get(copy.index);
    this.edit({ do: "place", map: copy.index, affine, tolerance, gesture: number, is_held: isHeld });
  }

  #finish() {
    if (!this.#gesture) return;
    const { hasMoved } = this.#gesture;
    if (hasMoved) this.#sendPlace(false);
    this.#gesture = null;
    if (!hasMoved && this.#heldBack) this.show(...this.#heldBack);
    this.#heldBack = null;
    this.#draw();
  }

  #cancel() {
    if (this.#gesture?.hasMoved) this.#ahead.set(this.#gesture.copy.index, this.#gesture.copy.affine);
    this.#snap = null;
    this.#finish();
  }

  // The pointer.

  #pointOf({ clientX, clientY }) {
    const { left, top } = this.stage.area.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  #hit(event) {
    const copies = this.#copies();
    const grip = this.#overlay.gripAt(event.target);
    const index = grip ? selected : this.#overlay.indexAt(event.target);
    const copy = copies.find((each) => each.index === index);
    return { copy: copy ?? this.#overlay.copyAt(copies, this.#pointOf(event)), grip: grip ?? MOVE };
  }

  #press(event) {
    if (this.#gesture?.pointer !== undefined) return this.#cancel(); // a second finger pinches
    this.#finish();
    this.#pressed = null;
    if (!event.isPrimary || event.button || event.target.closest("pre, button")) return;
    const { copy, grip } = this.#hit(event);
    const start = this.#pointOf(event);
    if (!copy) {
      this.#pressed = start;
      return;
    }
    select(copy.index);
    this.#overlay.badgeOf(copy.index).focus({ preventScroll: true, focusVisible: false });
    this.#begin(copy, { grip, pointer: event.pointerId, start, end: start });
    this.stage.isClaimed = true;
  }

  #drag(event) {
    const gesture = this.#gesture;
    if (!gesture && !event.buttons) {
      const index = event.target.closest("pre, button") ? null : this.#hit(event).copy?.index;
      byId("handles").classList.toggle("over-copy", Number.isInteger(index));
      return this.#overlay.hover(index);
    }
    if (gesture?.pointer !== event.pointerId || gesture.grip.does === "flip") return;
    gesture.end = this.#pointOf(event);
    if (gesture.hasMoved || distance(gesture.start, gesture.end) >= SLOP) this.#follow(event);
  }

  #follow({ shiftKey, altKey }) {
    const { copy, grip, start, end } = this.#gesture;
    const snaps = shiftKey !== isOn("snap");
    const targets = snaps ? this.#targetsOf(copy, this.#copies()) : null;
    this.#place(dragged(copy, grip, [start, end], targets, altKey));
  }

  #release(event) {
    const gesture = this.#gesture;
    if (this.#pressed && distance(this.#pressed, this.#pointOf(event)) < SLOP) select(null);
    if (gesture?.pointer !== event.pointerId) return;
    if (gesture.grip.does === "flip") {
      gesture.isExact = true;
      this.#follow(event);
    }
    this.#finish();
  }

  // Keys.

  #keyDown(event) {
    if (!this.#takesKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  #takesKey(event) {
    if (this.#gesture?.pointer !== undefined) {
      if (event.key === "Escape") this.#cancel();
      else if (this.#gesture.hasMoved) this.#follow(event); // a modifier acts at once
      return true;
    }
    const index = this.#overlay.indexAt(event.target);
    const copy = this.#copies().find((each) => each.index === index);
    if (!copy || event.ctrlKey || event.metaKey || event.altKey) return false;
    if (event.key === "Escape") {
      this.#cancel();
      event.target.blur();
      select(null);
      return true;
    }
    const result = keyed(copy, event, isOn("snap"));
    if (!result) return false;
    select(index);
    if (!event.repeat) this.#finish();
    if (!this.#gesture) this.#begin(copy, { isExact: true });
    this.#place(result);
    return true;
  }

  #keyUp(event) {
    if (this.#gesture?.pointer === undefined) this.#finish();
    else if (this.#gesture.hasMoved) this.#follow(event);
  }
}
