// How much of the page can be seen at once.

// What a browser's own bars and a notebook's take from the screen, for a frame that cannot see them.
const BARS_PIXELS = 200;

/** The height of the smallest scrolling area around an element. @param {HTMLElement} el */
function roomAround(el) {
  // Hosts size a frame to what is in it, so its height says nothing.
  let room = window.top === window ? innerHeight : screen.availHeight - BARS_PIXELS;
  // Most boxes grow with their contents; those that scroll are the ones that stay small around a tall one.
  el.style.minHeight = `${2 * room}px`;
  /** @type {Node | null} */
  let node = el.parentNode;
  for (; node; node = node instanceof ShadowRoot ? node.host : node.parentNode) {
    if (node instanceof Element && node.clientHeight && /auto|scroll/.test(getComputedStyle(node).overflowY))
      room = Math.min(room, node === document.documentElement ? room : node.clientHeight);
  }
  el.style.minHeight = "";
  return room;
}

/**
 * Keep the height that the element may take in `--st-room`, and say how much of it is in view.
 * @type {(el: HTMLElement, seen: (visible: boolean, mostly: boolean) => void, signal: AbortSignal) => void}
 */
export function watchRoom(el, seen, signal) {
  let room = innerHeight;
  const measure = () => {
    if (!el.clientWidth || el.matches(":fullscreen")) return;
    room = roomAround(el);
    el.style.setProperty("--st-room", `${room}px`);
  };
  const observer = new IntersectionObserver(
    (entries) => {
      const { isIntersecting, intersectionRect, boundingClientRect } = entries[entries.length - 1];
      seen(isIntersecting, intersectionRect.height >= 0.4 * Math.min(boundingClientRect.height, room));
    },
    { threshold: Array.from({ length: 21 }, (_, k) => k / 20) },
  );
  observer.observe(el);
  // A host lays itself out a moment after the window changes, and a new size must not come from an observer.
  let timer = 0;
  const measureSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(measure, el.style.getPropertyValue("--st-room") ? 100 : 0);
  };
  const sizes = new ResizeObserver(measureSoon);
  sizes.observe(el);
  addEventListener("resize", measureSoon, { signal });
  signal.addEventListener("abort", () => {
    observer.disconnect();
    sizes.disconnect();
    clearTimeout(timer);
  });
}
