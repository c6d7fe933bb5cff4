/** Set when dotmgr runs inside another repository's hook or editor, and would send git there. */
export const REPOSITORY_VARIABLES = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_PREFIX",
  "GIT_COMMON_DIR",
  "GIT_OBJECT_DIRECTORY",
  "GIT_LITERAL_PATHSPECS",
];

/** The work tree is what gets deployed, so git must not convert it. */
export const KEEP_BYTES = "core.autocrlf=false";
