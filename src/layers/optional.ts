/** The layers that most files don't need, which load together on first use. */

export { placeByValue } from "./dropped/by-value.ts";
export { endingLayer, finalEndingLayer } from "./endings.ts";
export { jsonLayer } from "./json/layer.ts";
export { localLayer } from "./local/layer.ts";
export { stripLayer } from "./strip.ts";
