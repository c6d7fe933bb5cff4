import { readArchive } from "../archives/read.ts";
import { Problem } from "../problem.ts";
import { emptyHaul, type Haul } from "./haul.ts";

/** `folder` is a name under home. */
export async function haulArchive(path: string, folder: string, strip: number): Promise<Haul> {
  const unpacked = await readArchive(path, strip);
  const entries = unpacked.all();
  if (entries.length === 0)
    throw new Problem(`the archive holds no file${strip > 0 ? `, once --strip ${strip} is applied` : ""}`);
  const haul = emptyHaul();
  for (const entry of entries)
    haul.files.push({
      ...entry,
      name: folder === "" ? entry.name : `${folder}/${entry.name}`,
      source: entry.name,
      words: [],
    });
  for (const source of unpacked.skipped)
    haul.findings.push({ verdict: "skipped", source, reason: "it is no file, folder or link" });
  return haul;
}
