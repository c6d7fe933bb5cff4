import { Problem } from "../problem.ts";
import {
  type Decoded,
  decode,
  decodeAlike,
  encode,
  type Form,
  formOf,
  namedForm,
  withStrayBytesGuessed,
} from "../text/encoding.ts";
import { placeByKey } from "./dropped/by-key.ts";
import { placeByLine } from "./dropped/by-line.ts";
import { placeByValue } from "./dropped/by-value.ts";
import { restoreDropped } from "./dropped/restore.ts";
import type { TemplateInputs } from "./layer.ts";
import { ignoreWarnings, type Layer, type Lens, type Setting } from "./layer.ts";
import { layersOf } from "./table.ts";

const VERBATIM: Lens = { specialize: (generic) => generic, generalize: (_, live) => live };

/** Files with equal attributes share a setting, and so a lens. */
export function lensesWith(inputs?: TemplateInputs): (setting: Setting) => Lens {
  const lenses = new WeakMap<Setting, Lens>();
  return (setting) => {
    let lens = lenses.get(setting);
    if (!lens) {
      const layers = layersOf(setting, inputs);
      lens = layers.length === 0 ? VERBATIM : stack(layers, setting);
      lenses.set(setting, lens);
    }
    return lens;
  };
}

/** Through this one, a template gets only the answers that its memo holds. */
export const lensFor = lensesWith();

/** The encoding that the live file must have, if not the generic file's own. A section gets its file's later. */
function outputForm({ attributes: { raw, encoding, section } }: Setting, own: Form): Form | undefined {
  if (raw) return undefined;
  if (!section) return encoding ? namedForm(encoding) : undefined;
  return own.bom || own.charset.startsWith("utf16") ? namedForm("utf-8") : undefined;
}

function stack(layers: readonly Layer[], setting: Setting): Lens {
  const specialize: Lens["specialize"] = (generic, warn) => {
    const decoded = decode(generic);
    if (!decoded) return generic;
    let specific = decoded.text;
    for (const layer of layers) specific = layer.forward(specific, warn);
    const output = outputForm(setting, decoded.form);
    if (output) return encode(withStrayBytesGuessed(specific), output);
    return specific === decoded.text ? generic : encode(specific, decoded.form);
  };

  const decodeLive = (live: Buffer, output: Form): Decoded | undefined => {
    const found = decode(live);
    // UTF-16 with no mark, and no line ending to go by, looks like anything.
    const wide =
      output.charset.startsWith("utf16") &&
      live.length % 2 === 0 &&
      !found?.form.bom &&
      (!found || !live.includes("\n"));
    return wide ? decode(live, output.charset) : found;
  };

  const generalize: Lens["generalize"] = (generic, live, force) => {
    const output = outputForm(setting, formOf(generic));
    const [source, edited] = output
      ? [decode(generic), decodeLive(live, output)]
      : (decodeAlike(generic, live) ?? decodeAlike(Buffer.alloc(0), live) ?? []);
    if (!source || !edited) {
      if (setting.attributes.local) throw new Problem("this is not a text file, so its local keys can't be taken out");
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
    if (texts.includes(current.text) && !(setting.attributes.encoding && wanted.form.charset !== current.form.charset))
      return live;
    return texts.at(-1) === wanted.text ? specific : encode(texts.at(-1) as string, wanted.form);
  };

  const restore: Lens["restoreDropped"] = (specific, live, dropped) => {
    const [written, saved] = decodeAlike(specific, live) ?? [];
    if (!written || !saved) return undefined;
    const placers = setting.attributes.json ? [placeByValue] : [placeByKey, placeByLine];
    const text = restoreDropped(written.text, saved.text, dropped, setting, placers);
    return text === undefined ? undefined : encode(text, written.form);
  };

  const merge = layers.find((layer) => layer.merge)?.merge;
  return {
    specialize,
    generalize,
    merge,
    restoreDropped: restore,
    ...(layers.some((layer) => layer.reconcile) && { reconcile }),
  };
}
