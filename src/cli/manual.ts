import { version } from "../../package.json";
import { commandLabel, ENVIRONMENT, EXIT_STATUS, INTRODUCTION, optionLabel } from "./help.ts";
import { COMMANDS, COMMON_OPTIONS, type Option } from "./table.ts";

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq").replace(/^\./gm, "\\&.");
}

function item(label: string, text: string): string {
  return `.TP\n\\fB${roff(label)}\\fR\n${roff(text)}`;
}

function optionItems(options: readonly Option[]): string[] {
  return options.map((option) => item(optionLabel(option), option.summary));
}

/** The man page, which the build writes to dist/dotmgr.1. */
export function manual(): string {
  const commands = COMMANDS.flatMap((command) => [
    item(commandLabel(command), command.summary),
    ...(command.options.length > 0 ? [".RS", ...optionItems(command.options), ".RE"] : []),
  ]);
  return [
    `.TH DOTMGR 1 "" "dotmgr ${version}" "User Commands"`,
    ".SH NAME\ndotmgr \\- keep one set of dotfiles for many machines",
    ".SH SYNOPSIS\n.B dotmgr\n.I COMMAND\n[\\fIOPTION\\fR...] [\\fIPATH\\fR...]",
    `.SH DESCRIPTION\n.nf\n${roff(INTRODUCTION)}\n.fi`,
    ".SH COMMANDS",
    ...commands,
    ".SH OPTIONS",
    ...optionItems(COMMON_OPTIONS),
    ".SH ENVIRONMENT",
    ...ENVIRONMENT.map(([name, summary]) => item(name, summary)),
    `.SH EXIT STATUS\n${EXIT_STATUS}.`,
    ".SH SEE ALSO\n.BR git (1),\nand the pages in the package's docs folder.\n",
  ].join("\n");
}
