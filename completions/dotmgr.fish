# fish completion for dotmgr. The candidates come from dotmgr itself.
function __dotmgr_complete
    set -l words (commandline -opc)
    set -l partial (commandline -ct | string unescape)
    set -l candidates (dotmgr __complete $words[2..] "$partial" 2>/dev/null)
    if test "$candidates[1]" = :files
        __fish_complete_path "$partial"
    else
        string join \n -- $candidates
    end
end
complete -c dotmgr -f -a '(__dotmgr_complete)'
