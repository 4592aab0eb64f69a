// The point of the plane at a place in a view. Only the server knows the projections, so it is asked for those.

import { pointText } from "./plane.js";
import { send } from "./socket.js";
import { on } from "./state.js";

const waiting = [];

// Resolves to the point's text, or to null if the place is off the globe.
export async function planePoint(view, offset) {
  const point = pointText(view, offset);
  if (view.flat) return point;
  return new Promise((resolve) => (send({ type: "point", view: view.index, point }) ? waiting.push(resolve) : resolve(null)));
}

on("point", ({ point }) => waiting.shift()(point));
on("offline", () => waiting.splice(0).forEach((resolve) => resolve(null)));
