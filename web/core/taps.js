// The second tap of a double one must not press whatever has taken the place of the first one's button.

/** A gloved double tap is slow, and wanders. */
const DOUBLE_TAP_MS = 800;
const NEAR_PX = 30;

/** @type {{at: number, x: number, y: number, button: Element, label: string | null} | null} */
let last = null;

/** @param {Element} button @returns {string | null} */
const labelOf = (button) => button.getAttribute('aria-label') ?? button.textContent;

/** @param {MouseEvent} event @returns {void} */
function guard(event) {
  const button = /** @type {Element} */ (event.target).closest('button.button');
  // A key makes a click with no count.
  if (!button || event.detail === 0) return;
  const tap = { at: Date.now(), x: event.clientX, y: event.clientY, button, label: labelOf(button) };
  const isSecond = last && tap.at - last.at < DOUBLE_TAP_MS && Math.hypot(tap.x - last.x, tap.y - last.y) < NEAR_PX;
  if (isSecond && (button !== last?.button || tap.label !== last.label)) {
    event.preventDefault();
    event.stopPropagation();
  } else last = tap;
}

/** @returns {void} */
export function guardDoubleTaps() {
  addEventListener('click', guard, { capture: true });
  // Whoever has typed or chosen something in between means the second tap.
  for (const type of ['keydown', 'change']) addEventListener(type, () => (last = null), { capture: true });
}
