// A picture of the user's that lies under the scene's, to be covered with copies of itself: the
// collage method. It leaves the browser only for a fit, as bare pixels.

import { byId } from "./controls.js";
import {
  canvasOf, groundOf, lightnessOf, pixelsOf, silhouetteOf, tinted, withoutGround,
} from "./cutouts.js";
import { tell } from "./fields.js";

const LONGEST_SIDE = 1600; // pixels that are kept
const COPY_SIDE = 400;
const TARGET_SIDE = 800; // the most that fits.py takes
const MOST_COPIES = 64;
const LARGEST_FILE = 2 ** 26; // bytes
const FILL = 0.9; // of the view, when it is laid down
const NOT_FLAT = "a picture can lie only under a flat view of the plane";

const fromRows = ([[a, b, e], [c, d, f]]) => new DOMMatrix([a, c, b, d, e, f]);
const fromAffine = ([a, b, c, d, e, f]) => new DOMMatrix([a, c, b, d, e, f]);

function shrunk(image, longest) {
  const sides = [image.width || longest, image.height || longest];
  const factor = Math.min(1, longest / Math.max(...sides));
  return canvasOf(image, ...sides.map((side) => Math.max(1, Math.round(side * factor))));
}

// By way of a data URL, which is the only kind of image that the page may load.
async function imageIn(file) {
  const [reader, image] = [new FileReader(), new Image()];
  await new Promise((onload, onerror) => {
    Object.assign(reader, { onload, onerror }).readAsDataURL(file);
  });
  image.src = reader.result;
  await image.decode();
  return shrunk(image, LONGEST_SIDE);
}

export class Underlay {
  onLay = () => {}; // the picture has come, gone or moved
  #image = null;
  #silhouette = null;
  #lightness = null; // of a picture on a transparent ground, which may need a backing
  #toScene = null; // from the unit square, with y down the picture
  #tints = new Map();
  #lifted = new WeakMap(); // the scene's pictures, without their backgrounds

  constructor(stage, handles) {
    Object.assign(this, { stage, handles });
    const chooser = byId("underlay-file");
    byId("choose-underlay").onclick = () => chooser.click();
    chooser.onchange = () => this.take(chooser.files[0]).then(() => (chooser.value = ""));
    byId("remove-underlay").onclick = () => this.#lay(null);
    byId("center-underlay").onclick = () => this.#lay(this.#image);
    byId("underlay-opacity").oninput = byId("underlay-copies").onchange = () => stage.repaint();
    addEventListener("paste", (event) => this.take(event.clipboardData.files[0]));
    addEventListener("dragleave", () => document.body.classList.remove("dropping"));
    addEventListener("dragover", (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", event.dataTransfer.types.includes("Files"));
    });
    addEventListener("drop", (event) => {
      const [file] = event.dataTransfer.files;
      document.body.classList.remove("dropping");
      if (!file && event.target.matches("input")) return;
      event.preventDefault(); // or the browser would leave the page for what was dropped
      if (file) this.take(file);
      else this.#say("that is not a file; save the picture first, or copy and paste it");
    });
  }

  get isShown() {
    return Boolean(this.#image && this.stage.picture?.to_panel);
  }

  // Its reduced `pixels` as ImageData, and its `corners` in the scene's coordinates: top left, top right,
  // bottom right and bottom left. Null if there is no picture.
  get target() {
    if (!this.#image) return null;
    const corners = [[0, 0], [1, 0], [1, 1], [0, 1]]
      .map(([x, y]) => this.#toScene.transformPoint({ x, y }))
      .map(({ x, y }) => [x, y]);
    return { pixels: pixelsOf(shrunk(this.#image, TARGET_SIDE)), corners };
  }

  async take(file) {
    if (!file) return;
    if (file.size > LARGEST_FILE) return this.#say("that file is over 64 MB; use a smaller picture");
    const image = await imageIn(file).catch(() => null);
    if (image) this.#lay(image);
    else this.#say(`“${file.name}” is not a picture that the browser reads; try a PNG or a JPEG`);
  }

  // The maps have changed.
  refresh() {
    if (this.isShown) this.stage.repaint();
  }

  // The scene's picture, such that the underlay shows through its background.
  lifted({ image, background }) {
    if (background[3] < 1) return image;
    const ground = background.slice(0, 3).map((each) => Math.round(255 * each));
    if (!this.#lifted.has(image)) this.#lifted.set(image, withoutGround(image, ground));
    return this.#lifted.get(image);
  }

  // The pen's origin is in the middle of this panel, which is `across` wide.
  paint(pen, panel, across) {
    const { to_panel, background } = this.stage.picture;
    const toPen = pen.getTransform().scale(across).multiply(fromRows(to_panel));
    const opacity = byId("underlay-opacity").valueAsNumber;
    pen.save();
    pen.globalAlpha = opacity;
    pen.setTransform(toPen.multiply(this.#toScene));
    const groundLightness = (255 * (background[0] + background[1] + background[2])) / 3;
    if (this.#lightness !== null && Math.abs(this.#lightness - groundLightness) < 80) {
      pen.fillStyle = groundLightness < 128 ? "white" : "black";
      pen.fillRect(0, 0, 1, 1);
    }
    pen.drawImage(this.#image, 0, 0, 1, 1);

    const { items } = this.handles;
    const copied = items.filter((each) => each.affine && !each.is_final && each.panel === panel);
    const hasFinal = items.some((each) => each.is_final);
    if (byId("underlay-copies").checked && copied.length <= MOST_COPIES) {
      pen.globalAlpha = Math.min(opacity, 0.6);
      for (const { affine, through, color } of copied) {
        const copy = fromAffine(through).multiply(fromAffine(affine));
        // The picture shows the set as it is after its final maps.
        if (hasFinal) copy.multiplySelf(fromAffine(through).inverse());
        pen.setTransform(toPen.multiply(copy).multiply(this.#toScene));
        pen.drawImage(this.#tint(color), 0, 0, 1, 1);
      }
    }
    pen.restore();
  }

  #tint(color) {
    if (this.#tints.size > 2 * MOST_COPIES) this.#tints.clear();
    if (!this.#tints.has(color)) this.#tints.set(color, tinted(this.#silhouette, color));
    return this.#tints.get(color);
  }

  // Upright in the middle of the view as it is now. Null removes the picture.
  #lay(image) {
    const { to_panel, panels } = this.stage.picture ?? {};
    if (image && !to_panel) return this.#say(panels ? NOT_FLAT : "wait for the scene's picture");
    this.#image = image;
    this.#tints.clear();
    if (image) {
      const [, , across, down] = panels[0];
      const unit = FILL * Math.min(1 / image.width, down / across / image.height);
      const [width, height] = [image.width * unit, image.height * unit];
      const inPanel = new DOMMatrix([width, 0, 0, height, -width / 2, -height / 2]);
      this.#toScene = fromRows(to_panel).inverse().multiply(inPanel);
      const small = shrunk(image, COPY_SIDE);
      const pixels = pixelsOf(small);
      const ground = groundOf(pixels);
      this.#silhouette = silhouetteOf(small, ground);
      this.#lightness = ground[3] > 127 ? null : lightnessOf(pixels);
    }
    byId("underlay-fields").hidden = byId("remove-underlay").hidden = !image;
    byId("choose-underlay").hidden = Boolean(image);
    this.#say(null);
    this.onLay();
    this.stage.repaint();
  }

  #say(message) {
    tell(byId("underlay-why"), message);
    if (message) byId("underlay-why").scrollIntoView({ block: "nearest" });
  }
}
