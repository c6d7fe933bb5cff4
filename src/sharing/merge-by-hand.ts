import { basename } from "node:path";
import { currentSettings } from "../config/load.ts";
import { bytesAt } from "../disk/read.ts";
import { discard, writePrivate } from "../disk/write.ts";
import { type Content, fileOf, type Version } from "../files/content.ts";
import { editorOf, withFiles } from "../host/programs.ts";
import { type Clash, mergeTaking } from "../plan/resolve.ts";
import { Problem } from "../problem.ts";
import type { Run } from "../repository/run.ts";
import { scratchFolder } from "../repository/scripts.ts";
import { conflictMarkerLine } from "../text/merge.ts";

function bytesOf(content: Content | undefined): Buffer {
  return content?.kind === "file" ? content.bytes : Buffer.alloc(0);
}

/** Lets the user merge on a scratch copy. The caller discards the folder once the result is safe elsewhere. */
export async function mergeByHand(run: Run, clash: Clash): Promise<{ version: Version; folder: string }> {
  const marked = mergeTaking(clash, "markers");
  if (!marked) {
    throw new Problem("one side is deleted, a link or binary, so there is nothing to merge", {
      hints: ["choose a side with --mine or --theirs"],
    });
  }
  const folder = scratchFolder(run);
  const copy = (role: string, content: Content | undefined): string => {
    const path = `${folder}/${role}${basename(clash.name)}`;
    writePrivate(path, bytesOf(content));
    return path;
  };
  const files = {
    LOCAL: copy("mine.", clash.mine?.content),
    BASE: copy("base.", clash.base?.content),
    REMOTE: copy("theirs.", clash.theirs?.content),
    MERGED: copy("", marked.content),
  };

  const settings = await currentSettings(run);
  const tool = settings.mergetool;
  const usual = tool ? [files.LOCAL, files.MERGED, files.REMOTE] : [files.MERGED];
  const given = /\$\{?MERGED\b/.test(tool ?? "") ? [] : usual;
  const status = withFiles(tool ?? editorOf(settings), given, files);
  const bytes = bytesAt(files.MERGED);
  if (
    status === 0 &&
    bytes &&
    conflictMarkerLine(bytes) === undefined &&
    !/^(<<<<<<< mine|>>>>>>> theirs)/m.test(bytes.toString())
  ) {
    return { version: { content: fileOf(bytes), executable: marked.executable }, folder };
  }
  const worked = bytes !== undefined && !bytes.equals(bytesOf(marked.content));
  if (!worked) discard(folder);
  const cause = status === 0 ? "conflict markers remain" : `the tool exited with status ${status}`;
  throw new Problem(`${cause}, so nothing was changed`, {
    hints: worked ? [`your work so far is in ${files.MERGED}`] : [],
  });
}
