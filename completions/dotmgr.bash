# bash completion for dotmgr. The candidates come from dotmgr itself.
_dotmgr() {
  local words candidate line=${COMP_LINE:0:COMP_POINT}
  # COMP_WORDS is split at = and :, which tags and options hold. Without -r, read also undoes backslashes.
  # shellcheck disable=SC2162
  read -a words <<<"$line"
  [[ $line == *[^\\]" " ]] && words+=("")
  local partial=${words[${#words[@]} - 1]} kept=""
  [[ $partial == *[=:]* ]] && kept=${partial%"${partial##*[=:]}"}

  COMPREPLY=()
  while IFS= read -r candidate; do
    if [[ $candidate == :files ]]; then
      compopt -o default 2>/dev/null
    elif [[ $candidate == "~/"* ]]; then
      COMPREPLY+=("~/$(printf %q "${candidate:2}")")
    else
      printf -v candidate %q "${candidate#"$kept"}"
      COMPREPLY+=("$candidate")
    fi
  done < <(dotmgr __complete "${words[@]:1}" 2>/dev/null)
}
complete -F _dotmgr dotmgr
