import { readArchive } from "../archives/read.ts";
import { Problem } from "../problem.ts";
import { type ImportedFiles, note, nothingImported } from "./imported.ts";

/** `folder` is a name under home. */
export async function importArchive(path: string, folder: string, strip: number): Promise<ImportedFiles> {
  const unpacked = await readArchive(path, strip);
  const entries = unpacked.all();
  if (entries.length === 0)
    throw new Problem(`the archive holds no file${strip > 0 ? `, once --strip ${strip} is applied` : ""}`);
  const imported = nothingImported();
  for (const entry of entries)
    imported.files.push({
      ...entry,
      name: folder === "" ? entry.name : `${folder}/${entry.name}`,
      source: entry.name,
      words: [],
    });
  for (const source of unpacked.skipped) note(imported, "skipped", source, "it is no file, folder or link");
  return imported;
}
