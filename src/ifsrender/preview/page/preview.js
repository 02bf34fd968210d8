// Sends changes to the server, and shows its news.

import { Params, Player, byId, element } from "./controls.js";
import { Entries } from "./entries.js";
import { Fit } from "./fit.js";
import { Handles } from "./handles.js";
import { Look } from "./look.js";
import { MapList } from "./map_list.js";
import { select } from "./selection.js";
import { STILL, Stage, composed } from "./stage.js";
import { Underlay } from "./underlay.js";
import { Writing } from "./writing.js";

// The server always has the next change at hand, but one that lags gets no more than it can keep.
const MOST_UNANSWERED = 2;
const PATIENCE = 100; // milliseconds between changes, beyond those
const GONE = "The preview has stopped. Run ifsrender preview again, and open its new address.";

const state = { version: 0, answered: 0, values: {} };
const waiting = []; // changes that have not been sent
let unseen = []; // moves that have been, and that the picture does not have yet
let unanswered = []; // the stamps of the changes that have been sent
let lastStamp = 0;
let lastEdit = 0; // the stamp of the last edit that has been sent
let isSending = false;
let isHeld = false; // the last edit was a step of a drag that goes on
let begun = {}; // the last edit's gesture, and the maps' numbering when that began

const isWaiting = () => waiting.length > 0 || state.answered < lastStamp;
const stage = new Stage(byId("stage"), byId("picture"), (move) => ask({ move }));
const params = new Params((name, text) => ask({ params: { [name]: text } }));
const entries = new Entries((entry) => ask({ entry }));
const mapList = new MapList(edit);
const look = new Look(edit);
const handles = new Handles(stage, edit);
export const underlay = (stage.underlay = new Underlay(stage, handles));
const writing = new Writing(edit, postedInTurn, () => state.answered < lastEdit || waiting.some((each) => each.edit));
const fit = new Fit(underlay, postedInTurn);
const player = new Player((frame) => ask({ frame }), isWaiting);

// Changes of one kind become one, so that a slow picture never has a queue to work through.
function ask(change) {
  const [kind] = Object.keys(change);
  const last = waiting.at(-1);
  const move = last?.move && change.move && composed(last.move, change.move);
  if (move && Math.abs(Math.log10(move.scale)) < 6) last.move = move;
  else if (last?.params && change.params) Object.assign(last.params, change.params);
  else if (last && kind in last && !move && replaces(change, last)) Object.assign(last, change);
  else waiting.push(change);
  placePicture();
  send();
}

// Every edit counts, except that a gesture needs only its latest.
const replaces = ({ edit, gesture }, last) => !edit || (gesture !== null && gesture === last.gesture);

// Asks for one of the edits of editing/edits.py, as in edit({ do: "copy", map: 0 }). Those with the
// same `gesture` are one step of undo, and `is_held` says that the pointer is still down.
export function edit({ gesture = null, is_held = false, ...edit }) {
  if (gesture === null || gesture !== begun.gesture) begun = { gesture, numbering: state.numbering };
  isHeld = is_held;
  ask({ edit, is_held, ...begun });
}

async function send() {
  unanswered = unanswered.filter((stamp) => stamp > state.answered);
  const isAhead = unanswered.length >= MOST_UNANSWERED && Date.now() - lastStamp < PATIENCE;
  if (isSending || isAhead || !waiting.length) return;
  lastStamp = Math.max(Date.now(), lastStamp + 1, state.answered + 1);
  const change = { ...waiting.shift(), stamp: lastStamp };
  if (change.move) unseen.push(change);
  if (change.edit) lastEdit = lastStamp;
  unanswered.push(lastStamp);
  isSending = true;
  try {
    await posted("change", JSON.stringify(change));
  } catch (error) {
    showError(error.message);
  }
  isSending = false;
  setTimeout(send, PATIENCE + 10);
  send();
}

async function posted(path, body) {
  const response = await fetch(path, { method: "POST", body }).catch(() => null);
  if (!response?.ok) throw new Error(response ? await response.text() : GONE);
  return response;
}

// After every change that has been asked for.
async function postedInTurn(path, body) {
  while (waiting.length || isSending) await new Promise((done) => setTimeout(done, 10));
  return posted(path, body);
}

function placePicture() {
  const moves = [...unseen, ...waiting].map((each) => each.move ?? STILL);
  stage.place(moves.reduce(composed, STILL));
  showStatus();
}

function showError(message) {
  byId("error").textContent = message ?? "";
  byId("error").hidden = !message;
}

function showStatus() {
  const isDrawing = !state.hasStopped && (isWaiting() || state.progress !== null);
  byId("progress").hidden = !isDrawing;
  byId("progress").value = Math.max(0.04, state.progress ?? 0);
  byId("stage").ariaBusy = isDrawing;
  writing.follow(isHeld);
  if (!stage.picture) return;
  const { size, samples } = stage.picture;
  const count = samples.toLocaleString("en", { notation: "compact", compactDisplay: "long" });
  byId("status").textContent = `${size.join(" × ")} · ${count} samples${isDrawing ? "…" : ""}`;
}

// What to do with each piece of news, in this order.
const SHOWS = {
  file: (file) => (byId("file").textContent = file),
  title: (title) => (document.title = byId("title").textContent = title),
  entries(titles) {
    entries.build(titles);
    entries.show(state.entry);
  },
  entry: (index) => entries.show(index),
  editing: (news) => writing.show(news),
  refusal(refusal) {
    writing.refuse(refusal?.message);
    if (refusal && state.look) SHOWS.look(state.look); // the fields give up what was refused
  },
  fit: (news) => fit.show(news),
  saves: () => entries.refresh(),
  look(values) {
    look.show(values);
    mapList.showLook(values);
  },
  numbering: () => select(null), // the index may now be another map's
  maps: (maps) => mapList.show(maps),
  sliders(sliders) {
    params.build(sliders);
    params.show(state.values);
  },
  values: (values) => params.show(values),
  player: (animation) => player.build(animation),
  frame: (frame) => player.show(frame),
  picture({ stamp, copy, can_turn }) {
    unseen = unseen.filter((each) => each.stamp > stamp);
    placePicture();
    if (!isWaiting()) params.settle(state.values);
    if (byId("sections").textContent !== copy) byId("sections").textContent = copy;
    byId("copy").disabled = byId("save").disabled = false;
    for (const help of document.querySelectorAll("[data-turns], [data-flat]")) {
      help.hidden = can_turn !== ("turns" in help.dataset);
    }
  },
  warnings(warnings) {
    byId("warnings").replaceChildren(...warnings.map((each) => element("li", {}, each)));
    byId("warnings").hidden = !warnings.length;
  },
  lapse(word) {
    byId("lapse").textContent = word ?? "";
    byId("lapse").hidden = !word;
    byId("picture").classList.toggle("lapsed", Boolean(word));
  },
  error(message) {
    if (message) player.pause();
    if (message && !stage.picture) byId("status").textContent = "No picture yet";
  },
};

async function listen() {
  for (;;) {
    const news = await (await fetch(`news?since=${state.version}`)).json();
    if (news.picture) await stage.load(news.picture);
    Object.assign(state, news);
    for (const [key, show] of Object.entries(SHOWS)) if (key in news) show(news[key]);
    if (news.picture || "error" in news) showError(state.error);
    if (news.picture || news.error) entries.start();
    showHandles();
    if (news.maps) underlay.refresh();
    send();
    showStatus();
  }
}

// A sketch comes without the maps, so those may lag behind the picture.
function showHandles() {
  const hasEnded = !isWaiting() && state.progress === null;
  const isCurrent = hasEnded || (!waiting.length && state.maps_stamp >= lastStamp);
  handles.show(state.maps?.items ?? [], isCurrent);
  handles.startShown(Boolean(state.may_write));
  if (stage.picture?.stamp >= state.maps_stamp) handles.fitOnce(state.name);
}

async function copy() {
  try {
    await navigator.clipboard.writeText(stage.picture.copy);
    byId("copy").textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(byId("sections"));
    byId("copy").textContent = "Press Ctrl-C";
  }
  setTimeout(() => (byId("copy").textContent = "Copy view"), 1500);
}

async function save() {
  const download = `${state.name}.png`;
  byId("save").textContent = "Rendering…";
  try {
    const href = URL.createObjectURL(await (await posted("save")).blob());
    element("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    if (!error.message) return; // a newer save has taken over
    showError(error.message);
  }
  byId("save").textContent = "Save picture";
}

function pressKey(event) {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || target.matches("input, select")) return;
  if (key === "0") ask({ reset_view: true });
  else if (key === " " && !target.matches("button")) player.toggle();
  else if (!stage.key(event)) return;
  event.preventDefault();
}

byId("reset-view").onclick = byId("drop-view").onclick = () => ask({ reset_view: true });
byId("reset-params").onclick = byId("reset-frame").onclick = () => {
  player.pause();
  ask({ reset_params: true });
};
byId("copy").onclick = copy;
byId("save").onclick = save;
addEventListener("keydown", pressKey);
listen().catch(() => {
  state.hasStopped = true;
  Object.assign(byId("save"), { disabled: true, textContent: "Save picture" });
  player.pause();
  writing.stop();
  fit.stop();
  showError(GONE);
  showStatus();
});
