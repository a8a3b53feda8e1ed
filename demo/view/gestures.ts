import type { Camera } from './camera.js';

export const ZOOM_STEP = 1.4;
const ARROW_PIXELS = 40;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** A press that travels less than this is a tap. */
const TAP_PIXELS = 6;

export interface GestureListener {
  moved(): void;
  reset(): void;
  /** The pointer rests at a screen position, or has left. */
  pointed(at?: [number, number]): void;
  /** A tap at a screen position, or the Enter key. */
  picked(at?: [number, number]): void;
  dismissed(): void;
  /** The keyboard asks for the next or the previous facility. */
  stepped(by: number): void;
}

/** Steers `camera` by mouse, touch and keyboard on `stage`. */
export function listenForGestures(stage: HTMLElement, camera: Camera, listener: GestureListener): void {
  const pressed = new Map<number, [number, number]>();
  let travelled = 0;
  const positionOf = (event: MouseEvent): [number, number] => [event.clientX, event.clientY];

  stage.addEventListener('pointerdown', (event) => {
    stage.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, positionOf(event));
    travelled = 0;
  });

  stage.addEventListener('pointermove', (event) => {
    const before = pressed.get(event.pointerId);
    const [x, y] = positionOf(event);
    if (!before) return listener.pointed([x, y]);
    const [dx, dy] = [x - before[0], y - before[1]];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, [x, y]);
    travelled += Math.hypot(dx, dy);
    if (other) {
      const spread = (from: number[]): number => Math.max(1, Math.hypot(from[0] - other[0], from[1] - other[1]));
      camera.pan(dx / 2, dy / 2);
      camera.zoomBy(spread([x, y]) / spread(before), [(x + other[0]) / 2, (y + other[1]) / 2]);
    } else if (event.shiftKey || event.buttons > 1) camera.pan(dx, dy);
    else camera.orbit(dx, dy);
    listener.moved();
  });

  stage.addEventListener('pointerup', (event) => {
    pressed.delete(event.pointerId);
    if (travelled >= TAP_PIXELS) return;
    listener.pointed(positionOf(event));
    if (event.button === 0) listener.picked(positionOf(event));
  });
  stage.addEventListener('pointercancel', (event) => pressed.delete(event.pointerId));
  stage.addEventListener('pointerleave', (event) => event.pointerType === 'mouse' && listener.pointed());
  stage.addEventListener('contextmenu', (event) => event.preventDefault());

  stage.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A pinch on a trackpad arrives as a small turn of the wheel with the control key down.
      camera.zoomBy(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), positionOf(event));
      listener.moved();
    },
    { passive: false },
  );

  stage.addEventListener('keydown', (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === '0') return listener.reset();
    if (key === 'Escape') return listener.dismissed();
    if (key === 'Enter') return listener.picked();
    if (key === 'n' || key === 'p') return listener.stepped(key === 'n' ? 1 : -1);
    const arrow = ARROWS[key];
    if (arrow) camera[event.shiftKey ? 'pan' : 'orbit'](arrow[0] * ARROW_PIXELS, arrow[1] * ARROW_PIXELS);
    else if (key === '+' || key === '=') camera.zoomBy(ZOOM_STEP);
    else if (key === '-') camera.zoomBy(1 / ZOOM_STEP);
    else return;
    event.preventDefault();
    listener.moved();
  });
}
