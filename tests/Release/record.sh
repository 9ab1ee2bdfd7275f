#!/bin/bash
# Records what a released program answers to FOLDER/runs.txt, in FOLDER/results. Usage: record.sh PROGRAM FOLDER
set -euf
program=$1
folder=$(cd "$2" && pwd)
while read -r name line; do
    read -ra words <<<"$line"
    words=("${words[@]//@/$folder}")
    "$program" "${words[0]}" --set solver.tolerance=1e-9 "${words[@]:1}" --quiet --out "$folder/results/$name" </dev/null
done < <(grep -v '^#' "$folder/runs.txt")
find "$folder/results" -name '*.png' -delete
find "$folder/results" -name .fracnative-files -not -path '*/results/folder/*' -delete
