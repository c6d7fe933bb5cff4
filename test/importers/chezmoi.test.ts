import { describe, expect, test } from "vitest";
import { CONFIG, FILES, Folder, fresh, LOCAL, scratch, TAGS } from "../support/fleet.ts";
import { DEEP, nested } from "../support/nesting.ts";
import { testWith } from "../support/programs.ts";

const HOOKS = ".config/dotmgr/hooks";

function importing(files, status = 0, prepare = (_host, _source) => {}) {
  const host = fresh({ [TAGS]: "laptop: sys:linux arch:x64\nmac: sys:macos arch:arm64 work\n" });
  const source = new Folder(scratch());
  for (const [name, text] of Object.entries(files)) source.write(name, text);
  prepare(host, source);
  const before = source.snapshot();
  const { stdout } = host.expecting(status, ["import", "chezmoi", source.root]);
  expect(source.snapshot()).toEqual(before);
  return Object.assign(host, { report: stdout, on: (name, path) => host.run("cat", path, "--host", name).stdout });
}

test("every name attribute has its counterpart", () => {
  const host = importing({
    ".chezmoiroot": "home\n",
    "README.md": "",
    "home/private_dot_ssh/private_readonly_config": "c",
    "home/exact_dot_bin/executable_run": "r",
    "home/exact_dot_bin/sub/file": "f",
    "home/dot_cache/.keep": "",
    "home/empty_dot_hush": "",
    "home/dot_blank": "",
    "home/create_dot_once": "first",
    "home/modify_dot_mod": "#!/bin/sh\nsed s/a/b/\n",
    "home/remove_dot_gone": "",
    "home/symlink_dot_link": ".hush\n",
    "home/symlink_dot_home.tmpl": '{{ joinPath .chezmoi.homeDir ".bin/run" }}',
    "home/literal_dot_name.tmpl.literal": "{{ x }}",
    "home/external_vendor/dot_as_is": "v",
    "home/dot_marked": "##only x\ntext\n##end\n",
  });
  for (const name of [".bin/stray", ".bin/sub/stray", ".gone", ".once", ".mod"]) host.write(name, "a\n");
  host.run("-Sl", "--trust");
  expect([".ssh", ".ssh/config", ".bin/run", ".cache"].map((name) => host.mode(name))).toEqual([
    0o700, 0o400, 0o755, 0o755,
  ]);
  expect([".bin/stray", ".bin/sub/stray", ".gone", ".blank", ".hush"].map((name) => host.has(name))).toEqual([
    false,
    true,
    false,
    false,
    true,
  ]);
  expect([".once", ".mod", "dot_name.tmpl", "vendor/dot_as_is", ".marked"].map((name) => host.read(name))).toEqual([
    "a\n",
    "b\n",
    "{{ x }}",
    "v",
    "##only x\ntext\n##end\n",
  ]);
  expect([host.target(".link"), host.target(".home")]).toEqual([".hush", ".bin/run"]);
});

describe("whole-line conditions become tag blocks", () => {
  test.each([
    [
      'a\n{{ if eq .chezmoi.os "darwin" -}}\nm\n{{ else -}}\nl\n{{ end -}}\nz\n',
      "a\n##only sys:macos\nm\n##else\nl\n##end\nz\n",
    ],
    ['a\n{{- if ne .chezmoi.hostname "box" }}\nx\n{{- end }}\n', "a\n##not host:box\nx\n##end\n"],
    [
      'a\n{{ if and .work (eq .chezmoi.arch "amd64" "arm64") }}\nx\n{{ end }}\n',
      "a\n##only work+arch:x64 work+arch:arm64\nx\n##end\n",
    ],
    [
      'a\n{{ if eq .chezmoi.osRelease.id "arch" }}\nx\n{{ else if not .work }}\ny\n{{ end }}\n',
      "a\n##only sys:arch\nx\n##not sys:arch work\ny\n##end\n",
    ],
    [
      'a\n{{ if .work }}\nx\n  {{ if eq .chezmoi.os "linux" }}\ny\n  {{ end }}\nz\n{{ end }}\n',
      "a\n##only work\nx\n##only work+sys:linux\ny\n##only work\nz\n##end\n",
    ],
  ])("%j", (template, generic) => {
    const host = importing({ "dot_zshrc.tmpl": template });
    expect([host.repo.read(".zshrc"), host.repo.has(FILES)]).toEqual([generic, false]);
  });
  test("in the file's own kind of comment, or stripped where that is unknown", () => {
    const template = "1\n{{ if .work }}\n2\n{{ end }}\n";
    const host = importing({
      "dot_vimrc.tmpl": template,
      "notes.txt.tmpl": template,
      "dot_whole.tmpl": "{{ if .work -}}\nx\n{{ end -}}\n",
    });
    host.run("-Sl");
    expect([host.read(".vimrc"), host.read("notes.txt"), host.has(".whole"), host.on("mac", ".whole")]).toEqual([
      '1\n""only work\n"2\n""end\n',
      "1\n",
      false,
      "x\n",
    ]);
  });
  test("but not where trimming joins lines", () => {
    const host = importing({ "dot_rc.tmpl": "a\n{{- if .work -}}\nb\n{{- end -}}\nc\n" });
    expect([host.on("mac", ".rc"), host.on("laptop", ".rc")]).toEqual(["abc\n", "ac\n"]);
  });
});

test("the rest becomes Liquid that prints what Go prints", () => {
  const cases = [
    ['{{ .name | upper | quote }} {{ printf "%s-%d%%" .name .n }} {{ .map.b }} {{ index .map "a" }}', '"AL" al-3% 2 1'],
    [
      "{{ range .list }}[{{ . }}{{ $.name }}]{{ end }}{{ range $k, $v := .map }}{{ $k }}={{ $v }};{{ end }}",
      "[xal][yal]a=1;b=2;",
    ],
    ["{{ $x := 1 }}{{ if true }}{{ $x := 2 }}{{ $x }}{{ end }}{{ if true }}{{ $x = add $x 4 }}{{ end }}{{ $x }}", "25"],
    [
      '{{ with .map }}{{ .a }}{{ end }}{{ with .nothing }}x{{ else }}none{{ end }}{{ .nothing | default "d" }}',
      "1noned",
    ],
    [
      '{{ .chezmoi.os }}/{{ .chezmoi.arch }} {{ if and (not .work) (gt .n 2) (ne .name "bo") }}y{{ end }}{{ if or .work (lt .n 2) }}n{{ end }}',
      "linux/amd64 y",
    ],
    [
      '{{ list "b" "a" | sortAlpha | join "," }} {{ "x.y" | trimSuffix ".y" | replace "x" "z" }} {{ contains "l" .name }}',
      "a,b z true",
    ],
    [
      '{{ if lookPath "sh" }}sh{{ end }}{{ if stat "/no/such" }}n{{ end }}{{ env "NO_SUCH" }}{{ if env "LANG" }} lang{{ end }}',
      "sh lang",
    ],
    ['{{ template "hello" . }} {{ includeTemplate "hello" . }} {{ include ".snippet" }}', "hi al hi al {{ raw }}"],
    ['{% x %} ${{ "{{" }}y}} {{/* gone */ -}}  z', "{% x %} ${{y}} z"],
    ['# chezmoi:template:left-delimiter="[[" right-delimiter="]]"\n{{ [[ .name ]] }}', "{{ al }}"],
    [
      '{{ pass "a" }} {{ (bitwarden "item" "b").login.password }} {{ output "echo" "o" | trim }}',
      "from-pass from-bw o",
    ],
  ];
  const host = importing({
    ...Object.fromEntries(cases.map(([template], at) => [`t${at}.tmpl`, template])),
    ".chezmoidata.yaml": "name: al\nn: 3\nnothing: ''\nlist: [x, y]\nmap: {b: 2, a: 1}\n",
    ".chezmoitemplates/hello": "hi {{ .name }}",
    ".snippet": "{{ raw }}",
  });
  host.write("bin/pass", "#!/bin/sh\necho from-pass\n", 0o755);
  host.write("bin/bw", `#!/bin/sh\necho '{"login": {"password": "from-bw"}}'\n`, 0o755);
  host.env.PATH = `${host.path("bin")}:${host.env.PATH}`;
  host.run("-Sl", "--trust");
  expect(cases.map((_, at) => host.read(`t${at}`))).toEqual(cases.map(([, printed]) => printed));
});

test.each([
  ["dot_a.tmpl", 'one\n{{ gitHubKeys "x" }}\n', "dot_a.tmpl:2: gitHubKeys has no counterpart"],
  ["dot_a.tmpl", "\n\n{{ if .x }}", "dot_a.tmpl:3: this if has no end"],
  ["dot_a.tmpl", '{{ printf "%05d" 1 }}', "printf's %0"],
  ["modify_dot_a", "#!/bin/sh\ncat $CHEZMOI_SOURCE_DIR/a\n", "modify_dot_a:2: only chezmoi sets $CHEZMOI_SOURCE_DIR"],
  ["modify_dot_a", "{{/* chezmoi:modify-template */}}", "a modify template"],
])("%s with %j is kept, marked ignore and reported", (name, text, message) => {
  const host = importing({ [name]: text, dot_b: "b" }, 1);
  host.run("-Sl");
  expect([host.report, host.repo.read(".a"), host.has(".a"), host.has(".b")]).toEqual([
    expect.stringContaining(message),
    text,
    false,
    true,
  ]);
});

test("ignore and remove lists, scripts and externals follow their conditions, and nothing is run", () => {
  const host = importing(
    {
      ".chezmoiignore":
        '!.d/kept\n.d/*  # why\n{{ if ne .chezmoi.os "darwin" }}\n.{mac,osx}\n.chezmoiscripts/mac/**\n{{ end }}\n',
      ".chezmoiremove": '.old\n{{ if lookPath "x" }}\n.unsure\n{{ end }}\n',
      ".chezmoiexternal.toml":
        '[".z"]\ntype = "archive"\nurl = "https://example.org/z.tar.gz"\nstripComponents = 1\n{{ if .work }}\n[".p"]\ntype = "git-repo"\nurl = "https://example.org/p"\n[".p".clone]\nargs = ["--branch", "v1"]\n{{ end }}\n[".q"]\ntype = "file"\nurl = "{{ .x }}"\n',
      "dot_d/kept": "k",
      "dot_d/other": "o",
      dot_mac: "m",
      "run_once_before_install.sh": "#!/bin/sh\necho before >> ~/ran\n",
      ".chezmoiscripts/mac/run_onchange_defaults.sh": "#!/bin/sh\necho mac >> ~/ran\n",
    },
    1,
  );
  expect([host.has("ran"), host.report]).toEqual([
    false,
    expect.stringMatching(/external.toml:12: .*computed.*chezmoiremove:3: no tags can say/s),
  ]);
  expect(host.repo.read(".config/dotmgr/externals.conf")).toBe(
    ".z archive https://example.org/z.tar.gz strip=1\n##only work\n.p git https://example.org/p ref=v1\n##end\n",
  );
  host.repo.remove(".config/dotmgr/externals.conf");
  for (const name of [".old", ".unsure"]) host.write(name, "");
  host.run("-Sl", "--trust");
  expect([".d/kept", ".d/other", ".mac", ".old", ".unsure"].map((name) => host.has(name))).toEqual([
    true,
    false,
    false,
    false,
    true,
  ]);
  expect([host.read("ran"), host.repo.has(`${HOOKS}/after-specialize/onchange-defaults.sh`)]).toEqual([
    "before\n",
    true,
  ]);
});

test("this machine's own values become tags and local.ini, and other machines are asked", () => {
  const host = importing({ "dot_rc.tmpl": "{{ .email }}\n{{ if .work }}\nw\n{{ end }}\n" }, 0, (machine) => {
    machine.write(".config/chezmoi/chezmoi.toml", '[data]\nemail = "me@example.org"\nwork = true\n');
  });
  host.run("-Sl");
  expect([host.read(".rc"), host.repo.read(CONFIG), host.read(LOCAL)]).toEqual([
    "me@example.org\n##only work\nw\n##end\n",
    "[ask]\nemail = email\n",
    "[vars]\nemail = me@example.org\n",
  ]);
});

testWith("age", "age-keygen")("an encrypted file stays encrypted, and opens with chezmoi's key", () => {
  const host = importing({}, 0, (machine, source) => {
    machine.exec("age-keygen", ["-o", "key.txt"]);
    machine.exec("age", ["-e", "-a", "-i", "key.txt", "-o", source.path("encrypted_private_dot_netrc.age")], {
      input: "classified\n",
    });
    machine.write(".config/chezmoi/chezmoi.toml", '[age]\nidentity = "~/key.txt"\n');
  });
  host.run("-Sl");
  expect([host.read(".netrc"), host.repo.read(".netrc").includes("classified")]).toEqual(["classified\n", false]);
});

test("an import names what is too deep, and brings the rest", () => {
  const host = fresh();
  host.write("z/.chezmoidata.json", `{\n"a": ${nested("[", "]", 9000)}}`);
  host.write("z/dot_a.tmpl", `\n${nested("{{ if true }}", "{{ end }}", 9000)}`);
  host.write("z/dot_b.tmpl", `\n{{ ${nested("(", ")", 9000)} }}`);
  host.write("z/dot_rc", "fine\n");
  const { stdout } = host.expecting(1, ["import", "chezmoi", "z"]);
  for (const said of [`.chezmoidata.json:2: this JSON ${DEEP}`, "dot_a.tmpl:2: this nests", "dot_b.tmpl:2: this nests"])
    expect(stdout).toContain(said);
  expect(host.repo.read(".rc")).toBe("fine\n");
});
