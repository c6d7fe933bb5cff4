import { Problem } from "../problem.ts";
import { commentLayer } from "./comments.ts";
import { decode, decodeAlike, encode } from "./encoding.ts";
import { ignoreWarnings, type Layer, type Lens, type Setting } from "./layer.ts";

const VERBATIM: Lens = { specialize: (generic) => generic, generalize: (_, live) => live };

const lenses = new WeakMap<Setting, Lens>();

export function lensFor(setting: Setting): Lens {
  const lens = lenses.get(setting) ?? (setting.attributes.raw ? VERBATIM : stack([commentLayer(setting)]));
  lenses.set(setting, lens);
  return lens;
}

function stack(layers: readonly Layer[]): Lens {
  const specialize: Lens["specialize"] = (generic, warn) => {
    const decoded = decode(generic);
    if (!decoded) return generic;
    const specific = layers.reduce((text, layer) => layer.forward(text, warn), decoded.text);
    return specific === decoded.text ? generic : encode(specific, decoded.form);
  };

  return {
    specialize,
    generalize(generic, live, force) {
      const [source, edited] = decodeAlike(generic, live) ?? decodeAlike(Buffer.alloc(0), live) ?? [];
      if (!source || !edited) {
        if (force || specialize(generic, ignoreWarnings) === generic) return live;
        throw new Problem("this file is no longer text, so its inactive lines can't be restored", {
          hints: ["remove the NUL bytes, or use --force to record it as it is"],
        });
      }
      const sources = [source.text];
      for (const layer of layers.slice(0, -1)) sources.push(layer.forward(sources.at(-1) as string, ignoreWarnings));
      const text = layers.reduceRight(
        (after, layer, at) => layer.back(sources[at] as string, after, force),
        edited.text,
      );
      return encode(text, edited.form);
    },
  };
}
