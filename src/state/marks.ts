import { realPath, textAt } from "../disk/read.ts";
import { discard, writePrivate } from "../disk/write.ts";
import type { Places } from "../host/places.ts";

function listAt(path: string): string[] {
  return textAt(path)?.split("\0").filter(Boolean) ?? [];
}

/** Trust names the repository, so that pointing DOTMGR_REPO elsewhere does not pass it on. */
export function isTrusted({ state, repository }: Places): boolean {
  return textAt(`${state}/trust`) === realPath(repository);
}

export function setTrust(places: Places, trusted: boolean): void {
  if (!trusted) discard(`${places.state}/trust`);
  else if (!isTrusted(places)) writePrivate(`${places.state}/trust`, realPath(places.repository));
}

/** The folders in which making a symbolic link has failed. Their files are copied. */
export function unlinkableFolders({ state }: Places): string[] {
  return listAt(`${state}/unlinkable`);
}

export function addUnlinkableFolders(places: Places, folders: readonly string[]): void {
  writePrivate(`${places.state}/unlinkable`, [...new Set([...unlinkableFolders(places), ...folders])].join("\0"));
}

/** Every secret that a template has put into a file here, so that no file can carry one into the repository. */
export function knownSecrets({ state }: Places): string[] {
  return listAt(`${state}/secrets`);
}

export function addKnownSecrets(places: Places, secrets: readonly string[]): void {
  const known = knownSecrets(places);
  if (secrets.some((secret) => !known.includes(secret)))
    writePrivate(`${places.state}/secrets`, [...new Set([...known, ...secrets])].join("\0"), true);
}

/** The files that were recorded with --allow-secret and are not committed yet. */
export function allowedFiles({ state }: Places): string[] {
  return listAt(`${state}/allowed`);
}

export function setAllowedFiles(places: Places, names: readonly string[]): void {
  const text = [...new Set(names)].join("\0");
  if (text !== allowedFiles(places).join("\0")) writePrivate(`${places.state}/allowed`, text);
}
