#!/usr/bin/env bats
load helper

loop() {
  "$@" fork a --hypothesis "Score more"
  "$@" fork b
  echo 90 >"$("$@" path a)/score"
  echo 60 >"$("$@" path b)/score"
  "$@" audit --all
  [[ "$("$@" compare)" == *"merge: bc/a beats bc/b and the baseline"* ]]
  "$@" merge --commit
  [ "$(cat "$BATS_TEST_TMPDIR/repo/score")" = 90 ]
  first="$("$@" timeline --json | field 'nodes.find((node) => node.type === "audit").id')"
  [[ "$("$@" rollback "$first")" == *"The scores match"* ]]
}

through_mise() { mise run "bc:$1" "${@:2}"; }
directly() { "$HUB/.mise/tasks/bc/$1" "${@:2}"; }

without_mise() {
  mkdir "$HOME/bin"
  for program in node git sh cat rm; do ln -s "$(command -v $program)" "$HOME/bin"; done
  export PATH="$HOME/bin"
}

@test "the loop runs through mise, from a subfolder" {
  cd sub
  loop through_mise
}

# bats test_tags=long
@test "the loop runs through the launchers, with no mise installed" {
  (without_mise && loop directly)
}

@test "mise run bc and bare mise-bc list the tasks, and mise-bc spells its own hints" {
  [[ "$(mise run bc)" == *"bc:fork "*"bc:doctor "* ]]
  [ "$("$HUB/bin/mise-bc.cjs" --json | field 'tasks[0].name')" = bc:fork ]
  [[ "$("$HUB/bin/mise-bc.cjs" fork a)" == *"Then: mise-bc rank a" ]]
  run -2 "$HUB/bin/mise-bc.cjs" frok
  [[ "$output" == *"Did you mean fork?"* ]]
}

@test "wrong usage exits 2 through mise, with one JSON document and no stack" {
  run -2 --separate-stderr mise run bc:fork a --hypotesis x --json
  [ "$(field error.code <<<"$output")" = usage ]
  [[ "$stderr" == *"The nearest is --hypothesis"* && "$stderr" != *"    at "* ]]
  run -2 mise run bc:ship --nope
  run -2 mise run bc:compare --format pdf
  BC_DEBUG=1 run -1 mise run bc:path nobody
  [[ "$output" == *"    at "* ]]
  [[ "$(mise run bc:merge --help)" == *"--keep-losers"* ]]
}

@test "settings come from [env], and exec passes on words and exit codes" {
  printf '[env]\nBC_BRANCH_PREFIX = "try/"\n' >>mise.toml
  mise run bc:fork a
  [ "$(mise run bc:exec a -- sh -c 'echo "$BC_BRANCH" "$@"' - --json 'a b')" = "try/a --json a b" ]
  [ "$(mise run bc:exec --all -- printf %s --help)" = "--help" ]
  run -9 mise run bc:exec a -- sh -c 'exit 9'
}

@test "a terminal gets a question, live progress and colour; a log gets none of them" {
  echo "Typed in" | at_terminal "mise run bc:fork a"
  [ "$(mise run bc:status --json | field 'forks[0].hypothesis')" = "Typed in" ]
  # The judge's second run lasts until the screen has shown it.
  echo 'mkdir ~/first || until grep -q "round 2/2" ~/screen; do sleep 0.05; done' >wait
  printf 'agents:\n  - { name: wait, run: sh wait, format: time, samples: 2, warmup: 0, timeout: 1m }\n' >panels/default.yaml
  watched() (set -o pipefail && at_terminal "$1" | tee ~/screen)
  run -0 watched "mise run bc:audit" </dev/null
  [[ "$output" == *"round 2/2"* && "$output" == *$'\e[1A'* && "$output" == *$'\e[32m'* ]]
  run -0 at_terminal "NO_COLOR=1 mise run bc:status" </dev/null
  [[ "$output" != *$'\e['* ]]
  run -0 mise run bc:audit --fresh
  [[ "$output" == *"] wait: sampling"* && "$output" != *$'\e'* ]]
}
