"""click's completion for bash and zsh, made to fit words such as color.palette=viridis.

click's own scripts put a space after `color.palette=`, and bash cuts a word at each = and :.
"""

import os

from click.shell_completion import (
    BashComplete,
    CompletionItem,
    ZshComplete,
    add_completion_class,
    split_arg_string,
)

_BASH = """\
%(complete_func)s() {
    local IFS=$'\\n' kind value
    COMPREPLY=()
    while IFS=, read -r kind value; do
        if [[ $kind == plain ]]; then
            COMPREPLY+=("$value")
            [[ $value == *[=.] ]] && compopt -o nospace
        elif [[ -n $kind && ${#COMPREPLY[@]} == 0 ]]; then
            compopt -o default
        elif [[ -n $kind ]]; then
            compopt -o filenames
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
        fi
    done < <(env COMP_WORDS="${COMP_WORDS[*]}" COMP_CWORD="$COMP_CWORD" \\
        %(complete_var)s=bash_complete "${1/#\\~/$HOME}")
    return 0
}

complete -F %(complete_func)s %(prog_name)s
"""

_ZSH = """\
#compdef %(prog_name)s

%(complete_func)s() {
    local kind value help before=$compstate[nmatches]
    local -a response whole unfinished
    response=("${(@f)$(env COMP_WORDS="${words[*]}" COMP_CWORD=$((CURRENT - 1)) \\
        %(complete_var)s=zsh_complete %(prog_name)s)}")
    [[ $PREFIX == --*=* ]] && compset -P 1 '*='
    for kind value help in "${response[@]}"; do
        if [[ $kind == plain ]]; then
            [[ $help == _ ]] && value=${value//:/\\\\:} help=
            if [[ $value == *[=.] ]]; then
                unfinished+=("$value${help:+:$help}")
            else
                whole+=("$value${help:+:$help}")
            fi
        elif [[ -n $kind ]]; then
            _files
        fi
    done
    _describe %(prog_name)s whole -- unfinished -S ''
    (( compstate[nmatches] > before ))
}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    %(complete_func)s "$@"
else
    compdef %(complete_func)s %(prog_name)s
fi
"""


class _Bash(BashComplete):
    source_template = _BASH
    _kept = ""  # the start of the word, which bash does not replace

    def get_completion_args(self) -> tuple[list[str], str]:
        """bash gives `a=b` as `a`, `=` and `b`, and completes only what follows the `=`."""
        cursor = int(os.environ["COMP_CWORD"])
        *before, last = [*split_arg_string(os.environ["COMP_WORDS"]), ""][: cursor + 1]
        words: list[str] = []
        for previous, part in zip(["", *before], [*before, last], strict=True):
            if words and part and (_is_cut(part) or _is_cut(previous)):
                words[-1] += part
            else:
                words.append(part)
        self._kept = words[-1] if _is_cut(last) else words[-1].removesuffix(last)
        if self._kept.startswith("--"):  # click takes the option off `--set=a=b` itself
            self._kept = self._kept.partition("=")[2]
        return words[1:-1], words[-1]

    def format_completion(self, item: CompletionItem) -> str:
        return f"{item.type},{item.value.removeprefix(self._kept)}"


class _Zsh(ZshComplete):
    source_template = _ZSH


def _is_cut(part: str) -> bool:
    """Whether this is a run of = and :, which bash makes a word of its own."""
    return bool(part) and not part.strip("=:")


def register_shells() -> None:
    """Put these completions in place of click's own."""
    add_completion_class(_Bash)
    add_completion_class(_Zsh)
