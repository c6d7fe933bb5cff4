import { Problem } from "../problem.ts";
import { type Decoded, decode, decodeAlike, encode, type Form, namedForm } from "../text/encoding.ts";
import { commentLayer } from "./comments.ts";
import { ignoreWarnings, type Layer, type Lens, type Setting } from "./layer.ts";

const VERBATIM: Lens = { specialize: (generic) => generic, generalize: (_, live) => live };

let optional: typeof import("./optional.ts") | undefined;

let templates: typeof import("./template/stack.ts") | undefined;

function needsOptional({ attributes: { template, raw, json, strip, local, eol, section } }: Setting): boolean {
  return Boolean(section || (!raw && (template || json || strip || local || eol)));
}

/** Must have been awaited before `lensFor` is asked for this setting. Most settings need nothing. */
export function loadLayers(setting: Setting): Promise<void> | undefined {
  if (!needsOptional(setting)) return undefined;
  return (async () => {
    optional ??= await import("./optional.ts");
    if (setting.attributes.template) templates ??= await import("./template/stack.ts");
  })();
}

/** From the generic side to the live one. A new file feature is a new entry here. */
function layersOf(setting: Setting): Layer[] {
  if (!needsOptional(setting)) return setting.attributes.raw ? [] : [commentLayer(setting)];
  if (!optional || (setting.attributes.template && !templates)) throw new Error("loadLayers was not awaited");
  const { raw, json, strip, local, eol, section, template } = setting.attributes;
  const blocks =
    template && templates
      ? templates.blocksAndTemplate
      : json
        ? optional.jsonLayer
        : strip
          ? optional.stripLayer
          : commentLayer;
  const layers = [
    !raw && blocks(setting),
    !raw && local && optional.localLayer(local, json === true),
    section && optional.finalEndingLayer,
    !raw && eol && optional.endingLayer(eol),
  ];
  return layers.filter((layer) => typeof layer === "object");
}

const lenses = new WeakMap<Setting, Lens>();

export function lensFor(setting: Setting): Lens {
  let lens = lenses.get(setting);
  if (!lens) {
    const { raw, encoding } = setting.attributes;
    const layers = layersOf(setting);
    lens = layers.length === 0 ? VERBATIM : stack(layers, encoding && !raw ? namedForm(encoding) : undefined);
    lenses.set(setting, lens);
  }
  return lens;
}

/** `output` is the encoding that the live file must have, if not the generic file's own. */
function stack(layers: readonly Layer[], output: Form | undefined): Lens {
  const specialize: Lens["specialize"] = (generic, warn) => {
    const decoded = decode(generic);
    if (!decoded) return generic;
    let specific = decoded.text;
    for (const layer of layers) specific = layer.forward(specific, warn);
    return specific === decoded.text && !output ? generic : encode(specific, output ?? decoded.form);
  };

  const decodeLive = (live: Buffer): Decoded | undefined => {
    const found = decode(live);
    // UTF-16 with no mark, and no line ending to go by, looks like anything.
    const wide =
      output?.charset.startsWith("utf16") &&
      live.length % 2 === 0 &&
      !found?.form.bom &&
      (!found || !live.includes("\n"));
    return wide ? decode(live, output?.charset) : found;
  };

  const generalize: Lens["generalize"] = (generic, live, force) => {
    const [source, edited] = output
      ? [decode(generic), decodeLive(live)]
      : (decodeAlike(generic, live) ?? decodeAlike(Buffer.alloc(0), live) ?? []);
    if (!source || !edited) {
      if (force || specialize(generic, ignoreWarnings) === generic) return live;
      throw new Problem("this file is no longer valid text, so its generic form can't be restored", {
        hints: ["look for stray or NUL bytes, or use --force to record it as it is"],
      });
    }
    const sources = [source.text];
    for (const layer of layers.slice(0, -1)) sources.push(layer.forward(sources.at(-1) as string, ignoreWarnings));
    const text = layers.reduceRight((after, layer, at) => layer.back(sources[at] as string, after, force), edited.text);
    return encode(text, output ? source.form : edited.form);
  };

  const reconcile = (specific: Buffer, live: Buffer, generic = specific): Buffer => {
    const lenient = layers.filter((layer) => layer.reconcile && !layer.isExact?.(decode(generic)?.text ?? ""));
    if (lenient.length === 0) return specific;
    const [wanted, current] = decodeAlike(specific, live) ?? [];
    if (!wanted || !current) return specific;
    // Each layer may find the two alike in its own way; the outermost, which knows local keys, has the last word.
    const texts = lenient.flatMap((layer) => layer.reconcile?.(wanted.text, current.text) ?? []);
    if (texts.includes(current.text) && !(output && wanted.form.charset !== current.form.charset)) return live;
    return texts.at(-1) === wanted.text ? specific : encode(texts.at(-1) as string, wanted.form);
  };

  const merge = layers.find((layer) => layer.merge)?.merge;
  return { specialize, generalize, merge, ...(layers.some((layer) => layer.reconcile) && { reconcile }) };
}
