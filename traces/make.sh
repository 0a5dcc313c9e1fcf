#!/bin/sh
# Makes the files of this folder, or of the folder that is given. Run it from the repository's root.
# SETNARR names a binary to use in place of `cargo run`.
set -eu
out=${1:-traces}

setnarr() {
    if [ -n "${SETNARR:-}" ]; then "$SETNARR" "$@"; else cargo run --quiet -- "$@"; fi
}

setnarr show programs/graph.oops -o "$out/graph-program.tex"
setnarr trace programs/graph.oops 'safe(X)' --compact -o "$out/graph-safe.txt"
setnarr trace programs/graph.oops 'fails(path(X, Y))' -o "$out/graph-path.tex"
setnarr trace programs/graph.oops 'fails(path(X, Y))' -o "$out/graph-path.html"
setnarr prove programs/graph.oops 'safe(c)' -o "$out/graph-proof.tex"

setnarr trace programs/nim.oops 'winMove([s(z)])' --compact -o "$out/nim.tex"

setnarr show programs/naturals.oops -o "$out/naturals-trees.dot"
setnarr trace programs/naturals.oops 'fails(two(double(coin)))' -o "$out/naturals-sharing.tex"
setnarr trace programs/naturals.oops 'fails(loop // coin)' -o "$out/naturals-fairness.txt"
setnarr trace programs/naturals.oops 'double(coin)' -o "$out/naturals-double.jsonl"
