import type { Attributes } from "../attributes/attributes.ts";
import { commentLayer } from "./comments.ts";
import { endingLayer, finalEndingLayer } from "./endings.ts";
import { jsonLayer } from "./json/layer.ts";
import type { Layer, Setting, TemplateInputs } from "./layer.ts";
import { localLayer } from "./local/layer.ts";
import { stripLayer } from "./strip.ts";
import { blocksAndTemplate } from "./template/stack.ts";

/** The layer that a file gets of this kind, if any. */
type Row = (attributes: Attributes, setting: Setting, inputs: TemplateInputs | undefined) => Layer | false | undefined;

/** The ways to handle blocks. A file gets the first that applies. */
const BLOCK_LAYERS: readonly Row[] = [
  ({ template }, setting, inputs) => template && blocksAndTemplate({ ...setting, inputs }),
  ({ json }, setting) => json && jsonLayer(setting),
  ({ strip }, setting) => strip && stripLayer(setting),
  (_, setting) => commentLayer(setting),
];

/** A file gets all that apply, from the generic side to the live one. */
const LAYERS: readonly Row[] = [
  (attributes, ...rest) =>
    !attributes.raw && BLOCK_LAYERS.reduce<ReturnType<Row>>((layer, row) => layer || row(attributes, ...rest), false),
  ({ raw, local, json }) => !raw && local && localLayer(local, json === true),
  ({ section }) => section && finalEndingLayer,
  ({ raw, eol }) => !raw && eol !== undefined && endingLayer(eol),
  // A section is handled with LF, and gets its file's line endings as it is put in.
  ({ raw, eol, section }) => !raw && eol === undefined && section && endingLayer("\n"),
];

export function layersOf(setting: Setting, inputs?: TemplateInputs): Layer[] {
  return LAYERS.flatMap((row) => row(setting.attributes, setting, inputs) || []);
}
