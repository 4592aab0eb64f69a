// What a mouse or a finger on the picture means. Only a click, a tap or a swipe steps the talk.

const SWIPE_PIXELS = 50;
const TAP_PIXELS = 12;
const TAP_MS = 500;
const AWAKE_MS = 3000;

let uncoveredAt = -Infinity;

/** Note that what covered the picture has just gone. The second half of a double click must not step the talk. */
const uncovered = () => (uncoveredAt = performance.now());

/** Return the step that a press asks for, if any, from the events at its two ends. */
function stepOf(down, up) {
  const [across, along] = [up.clientX - down.clientX, up.clientY - down.clientY];
  const swiped = Math.abs(across) > Math.max(SWIPE_PIXELS, 2 * Math.abs(along));
  if (swiped && visualViewport.scale <= 1.01) return across > 0 ? "back" : "next";
  if (up.pointerType === "mouse") return "next";
  const tapped = Math.hypot(across, along) < TAP_PIXELS && up.timeStamp - down.timeStamp < TAP_MS;
  return tapped ? "next" : null;
}

function listenToPointer(projection, tools, act) {
  let down = null;
  let sleep;
  let hold;
  const wake = () => {
    projection.classList.add("awake");
    clearTimeout(sleep);
    sleep = setTimeout(() => projection.classList.remove("awake"), AWAKE_MS);
  };
  // A finger cannot hover, so it calls up the buttons by a long press, or by a tap where they lie hidden.
  const isOnTools = ({ target, pointerType, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = tools.getBoundingClientRect();
    return tools.contains(target) || (pointerType !== "mouse" && left < x && x < right && top < y && y < bottom);
  };
  projection.onpointermove = (event) => event.pointerType === "mouse" && wake();
  projection.onclick = (event) => isOnTools(event) && wake();
  projection.oncontextmenu = (event) => event.pointerType === "touch" && event.preventDefault();
  // A second finger, wherever it lands, makes the first part of a pinch.
  addEventListener("pointerdown", (event) => {
    const counts = event.button === 0 && event.isPrimary && projection.contains(event.target);
    down = counts && !isOnTools(event) && event.timeStamp - uncoveredAt > TAP_MS ? event : null;
    clearTimeout(hold);
    hold = setTimeout(() => down && wake(), TAP_MS);
  });
  addEventListener("pointercancel", () => (down = null));
  addEventListener("pointerup", (event) => {
    const step = down && stepOf(down, event);
    down = null;
    if (step) act(step);
  });
  // Once the page is enlarged, a drag moves it about.
  visualViewport.onresize = () => projection.classList.toggle("enlarged", visualViewport.scale > 1.01);
  for (const button of tools.querySelectorAll("button")) {
    // A clicked button must not take the focus, or Enter would press it again.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => act(button.dataset.action);
  }
}
