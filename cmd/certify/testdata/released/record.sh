#!/usr/bin/env bash
# Records the corpus of one release: record.sh PROGRAM DIRECTORY, where DIRECTORY/commands.sh lists what to run.
# Only a build of that release may write it here, since it stands for the files that users hold.
set -uo pipefail
certify=$1
cd "$2" || exit
rm -rf documents reports ./*.tsv
mkdir documents reports

# document NAME INPUT COMMAND [FLAG...] keeps what the command prints, with its digest and two draws.
document() {
  "$certify" "$3" - "${@:4}" <<<"$2" >"documents/$1.json" 2>/dev/null
  draws "$1"
}

# draws NAME keeps the digest and two draws of a document.
draws() {
  local file=documents/$1.json digest seed
  for seed in 1 'Ziehung für 2027'; do
    digest=$("$certify" draw "$file" --seed "$seed" | sed -n 's/^Digest: //p')
    printf '%s\t%s\t%s\t%s\n' "$file" "$digest" "$seed" "$("$certify" draw "$file" --seed "$seed" | grep -o 'allocation [0-9]* of [0-9]*')" >>draws.tsv
  done
}

# report NAME INPUT ARGUMENT... keeps a report, with the exit status that verify gives it.
report() {
  "$certify" "${@:3}" --json <<<"$2" >"reports/$1.json" 2>/dev/null
  status "reports/$1.json"
}

# status FILE... keeps the exit status that verify gives some reports together.
status() {
  "$certify" verify "$@" >/dev/null
  printf '%s\t%s\n' "$*" $? >>statuses.tsv
}

# shellcheck source=/dev/null
source commands.sh
