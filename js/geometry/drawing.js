// The numbers that the GIF and the still picture draw by too.
export { default as DRAWING } from "../../src/slicetour/_view/drawing.json" with { type: "json" };
