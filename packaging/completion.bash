# Completion for peal. It learns commands, flags and values from --help, so it is never out of date.
# shellcheck shell=bash

# _peal_offer WORD COMPGEN-FLAG... adds the completions of WORD.
_peal_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "${@:2}" -- "$1")
}

# _peal_offer_files WORD PATTERN adds the folders, and the files that match.
_peal_offer_files() {
    compopt -o filenames 2>/dev/null
    _peal_offer "$1" -o plusdirs -f -X "!$2"
}

_peal() {
    local peal=${1/#\~/$HOME} word=$2 previous=$3 command=${COMP_WORDS[1]} commands flags value
    COMPREPLY=()
    commands=$("$peal" --help 2>/dev/null | sed -n '/^commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        _peal_offer "$word" -W "$commands"
        [[ $word == -* ]] && _peal_offer "$word" -W --version
    fi
    [[ $command == help ]] && return
    grep -qxF -- "$command" <<<"$commands" || command=run
    flags=$("$peal" "$command" --help 2>/dev/null | sed -n 's/^  \(--[^ ]* \?[^ ]*\).*/\1/p')

    # Bash makes three words of --flag=value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $previous == -o ]] && previous=--output
    [[ $previous == -D ]] && previous=--define
    [[ $previous == -I ]] && previous=--include
    value=$(awk -v flag="$previous" '$1 == flag { print $2 }' <<<"$flags")
    if [[ $value == OUT ]]; then
        _peal_offer_files "$word" '*'
    elif [[ $value == FILE ]]; then
        _peal_offer_files "$word" '*.[cC][lL][nN]'
    elif [[ $value == FOLDER ]]; then
        _peal_offer_files "$word" ''
    elif [[ $value ]]; then
        [[ $value == [[:upper:]]* ]] || _peal_offer "$word" -W "${value//|/ }"
    elif [[ $word == -* ]]; then
        _peal_offer "$word" -W "$(cut -d' ' -f1 <<<"$flags")"
    elif [[ $command == replay || " ${COMP_WORDS[*]} " == *" --merge "* ]]; then
        _peal_offer_files "$word" '*'
    else
        _peal_offer_files "$word" '*.[cC][lL][nN]'
    fi
}

complete -o default -F _peal peal
