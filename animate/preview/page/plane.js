// Between the plane and a view in the picture. An offset is [right, down] from the view's middle, in its heights.
// Points are decimal text, such as "-0.75+0.1i", and are added as whole numbers so that no digit is lost.

import { clamp, state } from "./state.js";

const MAX_HEIGHT = 1e6;
const POINT = /^(-?[\d.]+(?:e[-+]?\d+)?)([-+][\d.]+(?:e[-+]?\d+)?)i$/;

const partsOf = (point) => POINT.exec(point)?.slice(1);

// A decimal number times 10 ** places, rounded to a BigInt.
function toWhole(number, places) {
  const [, sign, whole, fraction, exponent = 0] = /^([-+]?)(\d*)\.?(\d*)(?:e([-+]?\d+))?$/.exec(number);
  const shift = places + Number(exponent) - fraction.length;
  const [digits, power] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  const size = shift >= 0 ? digits * power : (digits + power / 2n) / power;
  return sign === "-" ? -size : size;
}

function toDecimal(whole, places) {
  const digits = String(whole < 0n ? -whole : whole).padStart(places + 1, "0");
  const point = digits.length - places;
  return `${whole < 0n ? "-" : "+"}${digits.slice(0, point)}${`.${digits.slice(point)}`.replace(/\.?0*$/, "")}`;
}

// Enough decimals for a tenth of a pixel.
const placesFor = (height) => Math.max(Math.ceil(1 - Math.log10(height / state.film.size[1])), 0);

// A view as the user has changed it, which may be ahead of its picture.
export function changedView(view) {
  const { center, height } = view.follows ? state.changes : {};
  return { ...view, center: partsOf(center) ? center : view.center, height: Number(height) || view.height };
}

export function pointText({ center, height, stretch, rotation }, [right, down], places = placesFor(height)) {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const step = [right * cos - down * sin, -right * sin - down * cos].map((part) => part * height * stretch);
  const sums = partsOf(center).map((part, index) => toWhole(part, places) + toWhole(step[index], places));
  return `${sums.map((sum) => toDecimal(sum, places)).join("")}i`.replace(/^\+/, "");
}

export function offsetOf({ center, height, stretch, rotation }, point) {
  const places = placesFor(height);
  const [re, im] = partsOf(point).map((part, index) => {
    return Number(`${toWhole(part, places) - toWhole(partsOf(center)[index], places)}e-${places}`) / (height * stretch);
  });
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [re * cos - im * sin, -re * sin - im * cos];
}

// The offset of a spot, which is [across, down] in shares of the picture.
export function offsetIn({ box: [left, top, width, height] }, [x, y]) {
  const shape = state.film.size[0] / state.film.size[1];
  return [((x - left - width / 2) * shape) / height, (y - top - height / 2) / height];
}

// The changes that make a view `scale` times as high, with the point that was at `from` now at `to`.
// A centre that moves keeps the digits that can be seen. One that does not move is left alone.
export function moved(view, from, to, scale) {
  const lowest = state.welcome.leastHeight;
  const height = scale === 1 ? view.height : Number(clamp(view.height * scale, lowest, MAX_HEIGHT).toPrecision(4));
  const offset = from.map((part, index) => part - (to[index] * height) / view.height);
  return {
    ...(offset.some(Boolean) && { center: pointText(view, offset, placesFor(height)) }),
    ...(height !== view.height && { height }),
  };
}
