// Pictures without their grounds, as canvases that are on no page.

const DISTINCT = [24, 72]; // differences from the ground at which a cutout starts, and is whole

export function canvasOf(image, width = image.width, height = image.height) {
  const canvas = new OffscreenCanvas(width, height);
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.imageSmoothingQuality = "high"; // or shrinking would skip thin lines
  pen.drawImage(image, 0, 0, width, height);
  return canvas;
}

export const pixelsOf = (canvas) =>
  canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);

function changed(image, change) {
  const canvas = canvasOf(image);
  const pixels = pixelsOf(canvas);
  change(pixels.data);
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

// The most transparent picture that gives this one over its ground, whose parts run to 255.
export function withoutGround(image, ground) {
  return changed(image, (data) => {
    for (let at = 0; at < data.length; at += 4) {
      let cover = 0;
      for (let k = 0; k < 3; k++) {
        const step = data[at + k] - ground[k];
        if (step) cover = Math.max(cover, step > 0 ? step / (255 - ground[k]) : -step / ground[k]);
      }
      for (let k = 0; cover && k < 3; k++) {
        data[at + k] = ground[k] + (data[at + k] - ground[k]) / cover;
      }
      data[at + 3] = 255 * cover;
    }
  });
}

// The median of each channel round the picture's edge, alpha too.
export function groundOf({ data, width, height }) {
  const edge = [];
  for (let x = 0; x < width; x++) edge.push(x, (height - 1) * width + x);
  for (let y = 0; y < height; y++) edge.push(y * width, y * width + width - 1);
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  return [0, 1, 2, 3].map((k) => median(edge.map((pixel) => data[4 * pixel + k])));
}

// What differs from the ground: the thing that the picture is of.
export function silhouetteOf(image, ground) {
  const [least, most] = DISTINCT;
  return changed(image, (data) => {
    for (let at = 0; ground[3] > 127 && at < data.length; at += 4) {
      const apart = Math.max(...[0, 1, 2].map((k) => Math.abs(data[at + k] - ground[k])));
      data[at + 3] *= Math.min(1, (apart - least) / (most - least));
    }
  });
}

export function tinted(image, color) {
  const canvas = canvasOf(image);
  const pen = canvas.getContext("2d");
  Object.assign(pen, { globalCompositeOperation: "source-in", fillStyle: color });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  return canvas;
}

// The mean of the visible pixels' channels, from 0 to 255.
export function lightnessOf({ data }) {
  let [sum, weight] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    sum += (data[at] + data[at + 1] + data[at + 2]) * data[at + 3];
    weight += 3 * data[at + 3];
  }
  return sum / (weight || 1);
}
