// Between the plane and a pane of the picture. An offset is [right, down] from the pane's middle, in pane heights.

import { clamp, state } from "./state.js";

const MOST_HEIGHT = 1e6;
// A little short of where float64 can no longer tell the film's pixels apart.
const LEAST_PIXEL = 20 * Number.EPSILON;

export const viewOf = (pane) => (pane.follows ? { ...pane, ...state.changes } : pane);

export function pointAt({ center, height, rotation }, [right, down]) {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [center[0] + height * (right * cos - down * sin), center[1] - height * (right * sin + down * cos)];
}

export function offsetOf({ center, height, rotation }, point) {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const [re, im] = [(point[0] - center[0]) / height, (point[1] - center[1]) / height];
  return [re * cos - im * sin, -re * sin - im * cos];
}

// The view that is `scale` times as high, with the point that was at `from` now at `to`. Its numbers keep
// only the digits that can be seen, so that they make a tidy key.
export function moved(view, from, to, scale) {
  const point = pointAt(view, from);
  const rows = state.film.size[1];
  const least = LEAST_PIXEL * rows * Math.max(Math.hypot(...point), 1e-60);
  const height = Number(clamp(view.height * scale, least, MOST_HEIGHT).toPrecision(4));
  const center = pointAt({ center: point, height, rotation: view.rotation }, [-to[0], -to[1]]);
  const decimals = clamp(Math.ceil(1 - Math.log10(height / rows)), 0, 100);
  return { center: center.map((part) => Number(part.toFixed(decimals))), height };
}
