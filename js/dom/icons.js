const OUTLINES = {
  restart: "M4 3.5v9M12.5 3.8v8.4L6.2 8z",
  back: "M10 4 6 8l4 4",
  forward: "M6 4l4 4-4 4",
  play: "M5.2 3.2v9.6L12.8 8z",
  pause: "M4.7 3.5h1.4v9H4.7zM9.9 3.5h1.4v9H9.9z",
  loop: "M2.5 8V7a2.5 2.5 0 0 1 2.5-2.5h8M11 2.5l2 2-2 2M13.5 8v1a2.5 2.5 0 0 1-2.5 2.5H3M5 13.5l-2-2 2-2",
  move: "M8 2v12M2 8h12M6.3 3.6 8 1.9l1.7 1.7M6.3 12.4 8 14.1l1.7-1.7M3.6 6.3 1.9 8l1.7 1.7M12.4 6.3 14.1 8l-1.7 1.7",
  lasso:
    "M4.2 9.7C2.8 9 2 7.9 2 6.7 2 4.4 4.7 2.5 8 2.5s6 1.9 6 4.2-2.7 4.2-6 4.2H6.8M6.7 10.7a1.4 1.4 0 1 0-2.8 0 1.4 1.4 0 0 0 2.8 0M5.3 12.1c0 1-.5 1.7-1.4 2.1",
  anchor: "M8 1.5v3.3M8 11.2v3.3M1.5 8h3.3M11.2 8h3.3M12.5 8a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0",
  zoomIn: "M11.5 7a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0M10.4 10.4l3.4 3.4M5.2 7h3.6M7 5.2v3.6",
  zoomOut: "M11.5 7a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0M10.4 10.4l3.4 3.4M5.2 7h3.6",
  home: "M2.5 7.5 8 2.8l5.5 4.7M4 6.5v6.7h8V6.5",
  picture: "M8 2.5v7.5M5 7.2l3 3 3-3M2.8 11v2.3h10.4V11",
  copy: "M5.7 5.7h7.6v7.6H5.7zM10.3 3.3v-.6H2.7v7.6h.6",
  expand: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  help: "M14 8A6 6 0 1 0 2 8a6 6 0 0 0 12 0M6.3 6.5a1.7 1.7 0 1 1 2.5 1.5c-.5.3-.8.6-.8 1.1M8 11.1v.1",
  compass: "M14 8A6 6 0 1 0 2 8a6 6 0 0 0 12 0M10.5 5.5 9.1 9.1 5.5 10.5 6.9 6.9z",
  layers: "M8 2.5 14 6 8 9.5 2 6zM2.3 9.7 8 13l5.7-3.3",
  sliders:
    "M2 5h6M11.5 5H14M2 11h2.5M8 11h6M11.4 5a1.7 1.7 0 1 0-3.4 0 1.7 1.7 0 0 0 3.4 0M8 11a1.7 1.7 0 1 0-3.4 0A1.7 1.7 0 0 0 8 11",
};
const FILLED = ["restart", "play", "pause"];

/** @typedef {keyof typeof OUTLINES} IconName */

/** @param {IconName} name */
export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", OUTLINES[name]);
  path.setAttribute("fill", FILLED.includes(name) ? "currentColor" : "none");
  svg.append(path);
  return svg;
}
