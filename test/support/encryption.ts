export const KEY = ".config/dotmgr/key.txt";
