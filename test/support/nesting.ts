export const nested = (open, close, depth) => `${open.repeat(depth)}1${close.repeat(depth)}`;
export const DEEP = "nests more than 500 levels deep";
