// Turns the mouse, fingers and keys into moves of a view.
import type { Pixel, View } from './view.js';

export type Move = (view: View) => void;

const KEY_PIXELS: number = 24;
const ARROWS: Record<string, Pixel> = {
  ArrowLeft: [-KEY_PIXELS, 0],
  ArrowRight: [KEY_PIXELS, 0],
  ArrowUp: [0, -KEY_PIXELS],
  ArrowDown: [0, KEY_PIXELS],
};
const ZOOM_KEYS: Record<string, number> = { '+': 1.2, '=': 1.2, '-': 1 / 1.2 };

/** Calls `steer` with each move, and `point` with the pixel under the pointer, or none when it has left. */
export function watchGestures(
  canvas: HTMLElement,
  steer: (move: Move) => void,
  point: (pixel?: Pixel) => void,
): void {
  const pressed = new Map<number, Pixel>();
  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    point(pixelOf(event));
  });
  canvas.addEventListener('pointermove', (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!from) return point(to);
    pressed.set(event.pointerId, to);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    steer(
      other
        ? pinch(from, to, other)
        : drag([to[0] - from[0], to[1] - from[1]], event.shiftKey || event.buttons > 1),
    );
  });
  canvas.addEventListener('lostpointercapture', (event) => pressed.delete(event.pointerId));
  // A finger leaves as soon as it lifts, which is just when its reading can be seen.
  canvas.addEventListener('pointerleave', (event) => event.pointerType !== 'touch' && point());
  canvas.addEventListener('dblclick', (event) => steer((view) => view.zoom(3, pixelOf(event))));
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      steer((view) => view.zoom(Math.exp(-pixels / 400), pixelOf(event)));
    },
    { passive: false },
  );
  canvas.addEventListener('keydown', (event) => {
    const move = keyMove(event);
    if (!move) return;
    event.preventDefault();
    steer(move);
    point([canvas.clientWidth / 2, canvas.clientHeight / 2]);
  });
}

function pixelOf(event: MouseEvent): Pixel {
  return [event.offsetX, event.offsetY];
}

function drag(move: Pixel, pans: boolean): Move {
  return (view) => (pans ? view.pan(move) : view.turn(move));
}

/** One finger has moved while the other rests. */
function pinch(from: Pixel, to: Pixel, other: Pixel): Move {
  const gap = ([x, y]: Pixel): number => Math.max(1, Math.hypot(x - other[0], y - other[1]));
  return (view) => {
    view.zoom(gap(to) / gap(from), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
    view.pan([(to[0] - from[0]) / 2, (to[1] - from[1]) / 2]);
  };
}

function keyMove({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): Move | undefined {
  if (ctrlKey || metaKey || altKey) return undefined;
  if (key in ARROWS) return drag(ARROWS[key], shiftKey);
  return key in ZOOM_KEYS ? (view) => view.zoom(ZOOM_KEYS[key]) : undefined;
}
