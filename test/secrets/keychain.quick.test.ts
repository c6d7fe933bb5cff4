import { expect, test } from "vitest";
import { PROVIDERS } from "../../src/layers/template/providers.ts";

test.each([
  ["hunter2", "", "hunter2"],
  ["go-keyring-base64:aMO8bnRlcjI=", "", "hünter2"],
  ["go-keyring-encoded:68c3bc6e74657232", "", "hünter2"],
  ["68c3bc6e74657232", 'password: 0x68C3BC6E74657232  "h\\303\\274nter2"\n', "hünter2"],
  ["31323334", 'password: "31323334"\n', "31323334"],
])("macOS's keychain: %s", (printed, stderr, value) => {
  const { platform } = process;
  Object.defineProperty(process, "platform", { value: "darwin" });
  try {
    const vault = { settings: {}, output: () => `${printed}\n`, probe: () => ({ ok: true, stderr }) };
    expect(PROVIDERS.keyring(["service", "me"], vault)).toBe(value);
  } finally {
    Object.defineProperty(process, "platform", { value: platform });
  }
});
