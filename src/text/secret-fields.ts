const SECRET_NAME = /pass(?:word|wd|phrase)?$|secret$|token$|(?:api|private|secret|access)[_ -]?key$|otp|credential$/i;
const DESCRIPTIVE_NAME =
  /id$|ur[il]|href|date|time|_at$|_by$|gmt|touch|host|mail|user|login|name|title|reference|path/i;
/** One word of letters and digits, as generators make them. */
const GENERATED = /^(?=.*\d)(?=.*[a-z])(?!\w+:\/\/[^@]*$)\S{10,}$/i;

/** The secrets in a vault's answer. An item also holds its title, its type and the like, which any file may contain. */
export function secretFields(answer: unknown, name = "password"): string[] {
  if (typeof answer === "string")
    return SECRET_NAME.test(name) || (GENERATED.test(answer) && !DESCRIPTIVE_NAME.test(name)) ? [answer] : [];
  if (typeof answer !== "object" || answer === null) return [];
  // 1Password and Bitwarden list custom fields, and mark the hidden ones by their type.
  const hidden = "type" in answer && (answer.type === "CONCEALED" || answer.type === 1);
  return Object.entries(answer).flatMap(([key, value]) =>
    secretFields(value, hidden && key === "value" ? "password" : key),
  );
}
