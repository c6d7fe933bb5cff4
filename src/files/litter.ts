import { basename } from "node:path";
import { once } from "../once.ts";
import { isEditorLitter } from "./names.ts";

/** What programs leave in a folder by themselves. A name that ends in a slash is a folder's; docs/folders.md lists the same. */
export const LITTER: Record<string, string> = {
  backups:
    "*.bak *.backup *.old *.orig *.rej *.tmp *.temp *.swp *.bak/ *.backup/ *.old/ backup/ backups/ swap/ undo/ undodir/ tmp/",
  logs: "*.log *.log.[0-9]* log log/ logs/",
  histories:
    "history history.txt history.json *_history .*history *.hist .histfile .lesshst .netrwhist .viminfo *.shada history/ .zsh_sessions/",
  caches:
    "*.cache .zcompdump* *.zwc *.pyc *.elc *.eln packer_compiled.* cache/ caches/ *Cache/ CachedData/ .cache/ *_cache/ *-cache/ __pycache__/",
  packages: "node_modules/ .venv/",
  "running programs": "*.pid pid *.sock *.lck Singleton*",
  databases: "*.db *.sqlite *.sqlite3 *.ldb *-journal *-wal *-shm",
};

const pattern = once(() => {
  const names = Object.values(LITTER).join(" ").replaceAll(".", "\\.").replaceAll("*", ".*").split(" ");
  return new RegExp(`^(?:${names.join("|")})$`, "is");
});

/** Judges the last part of `path`. A folder's path ends in a slash. */
export function isLitter(path: string): boolean {
  const name = basename(path);
  // A Lua module may well be called `log` or `history`.
  if (/(^|\/)lua\/(.*\/)?[a-z]+\/$/.test(path)) return false;
  return isEditorLitter(name) || pattern().test(path.endsWith("/") ? `${name}/` : name);
}

/** Many programs keep their files in these, so they are followed only on request. */
export function isCrowded(folder: string): boolean {
  return /^(\.config(\/dotmgr)?|\.cache|\.local(\/(share|state|lib))?|\.var(\/app)?|snap|Library(\/(Application Support|Preferences))?|AppData(\/\w+)?)$/.test(
    folder,
  );
}
