import { expect, test } from "vitest";
import { mergeRecipients } from "../../src/plan/recipients.ts";
import { age } from "../support/encryption.ts";

test.each([
  [age("age1a age1b"), age("age1a age1c"), age("age1b age1a age1d"), age("age1a age1d age1c")],
  [age("age1a"), "", age("age1a age1b"), `${age("age1b")}`],
  ["", `${age("age1a")}[vars]\na = 1\n`, age("age1b"), `[vars]\na = 1\n\n${age("age1b age1a")}`],
  [age("age1a"), age('"age1a, ssh-rsa AAAA me@x"'), age("age1b"), age("age1b ssh-rsa AAAA me@x")],
  [`${age("age1a")}x = 1\n`, `${age("age1b")}x = 2\n`, `${age("age1c")}x = 3\n`, undefined],
])("%j, %j and %j merge to %j", (base, mine, theirs, merged) => {
  expect(mergeRecipients(base, mine, theirs)).toBe(merged);
});
