#!/usr/bin/env zsh
# complete.zsh FOLDER LINE prints what the line becomes when Tab is pressed, with the completion functions in FOLDER.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); autoload -U compinit; compinit -C -d ./zcompdump; bindkey -e"
zpty -w shell 'show() { print -r -- "<""<$BUFFER>"">" }; zle -N show; bindkey "^T" show; print READ""Y'
zpty -r shell output '*READY*'
zpty -w -n shell "$2"$'\t\C-t'
zpty -r shell output '*<<*>>*'
zpty -d shell
print -r -- "${${output##*<<}%%>>*}"
