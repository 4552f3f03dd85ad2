#!/usr/bin/env bash
# Check the Coq proofs, and build FOLDER/refpk-formal from them: build.sh FOLDER
set -euo pipefail
sources=$(cd "$(dirname "$0")" && pwd)
folder=${1:?Name the folder to build in.}
rm -rf "$folder/formal" "$folder/refpk-formal"
for tool in coqc coqdep ocamlfind; do
    if ! command -v "$tool" > /dev/null; then
        echo "$tool is missing. On Debian, install coq, ocaml-findlib and libzarith-ocaml-dev." >&2
        exit 1
    fi
done
mkdir -p "$folder/formal"
cd "$folder/formal"
cp "$sources"/*.v "$sources"/*.ml .

# Also in the examples, and in any lemma that the main theorem does not use.
if grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjectures?' ./*.v; then
    echo "The proofs must assume nothing." >&2
    exit 1
fi
in_order=$(coqdep -sort -Q . Refpk ./*.v)
for file in $in_order; do
    echo "coqc ${file#./}"
    coqc -Q . Refpk "$file" > "$file.out"
done
cp Assumptions.v.out assumptions.txt
if ! grep -qx 'Closed under the global context' assumptions.txt; then
    cat assumptions.txt >&2
    echo "The main theorem must assume nothing." >&2
    exit 1
fi

compile=(ocamlfind ocamlopt -inline 200 -package zarith -linkpkg)
"${compile[@]}" -c proved.mli proved.ml encoding.ml json.ml sha256.ml front.ml
modules=(proved.cmx encoding.cmx json.cmx sha256.cmx front.cmx)
"${compile[@]}" "${modules[@]}" line_by_line.ml -o line-by-line
"${compile[@]}" "${modules[@]}" main.ml -o ../refpk-formal
