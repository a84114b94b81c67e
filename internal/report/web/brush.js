// Plain shapes on a canvas, in the colours and the font of the style sheet.

export class Brush {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const style = getComputedStyle(canvas);
    const read = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    this.colours = {
      card: read("card"), band: read("band"), line: read("line"), ink: read("ink"), muted: read("muted"),
      late: read("late"), down: read("down"), accent: read("accent"), mark: read("mark"),
    };
    this.font = `11px ${style.fontFamily}`;
    this.hatch = hatching(this.pen, this.colours.muted);
  }

  /**
   * @param {string | CanvasPattern} fill
   * @param {[number, number, number, number]} rectangle left, top, width and height
   */
  box(fill, ...rectangle) {
    this.pen.fillStyle = fill;
    this.pen.fillRect(...rectangle);
  }

  /**
   * @param {string} colour
   * @param {[string, number, number]} placed the text, its left and its middle
   */
  text(colour, ...placed) {
    this.pen.fillStyle = colour;
    this.pen.fillText(...placed);
  }

  /** @param {number[]} corners x and y in turn */
  trace(corners) {
    this.pen.beginPath();
    for (let at = 0; at < corners.length; at += 2) this.pen.lineTo(corners[at], corners[at + 1]);
  }

  /**
   * @param {string} colour
   * @param {number[]} corners
   */
  shape(colour, corners) {
    this.trace(corners);
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  /**
   * @param {string} colour
   * @param {number[]} corners
   * @param {number[]} dashes
   */
  line(colour, corners, dashes, width = 1) {
    this.trace(corners);
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 */
function hatching(pen, colour) {
  const tile = document.createElement("canvas");
  tile.width = tile.height = 4;
  const tilePen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  tilePen.fillStyle = colour;
  for (let k = 0; k < 4; k++) tilePen.fillRect(k, 3 - k, 1, 1);
  return pen.createPattern(tile, "repeat") || colour;
}
