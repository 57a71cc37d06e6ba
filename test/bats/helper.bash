bats_require_minimum_version 1.5.0

HUB="$(cd "$BATS_TEST_DIRNAME/../.." && pwd)"

# A repository that includes the hub, with its own HOME. A fork's score is the number in its file `score`.
setup() {
  local name
  for name in $(compgen -e | grep -E '^(_*MISE_|BC_|GIT_|XDG_|NODE_EXTRA_CA_CERTS$|(NO|FORCE)_COLOR$)'); do unset "$name"; done
  export HOME="$BATS_TEST_TMPDIR/home" PATH="$HUB/node_modules/.bin:$PATH"
  export MISE_OFFLINE=1 MISE_TRUSTED_CONFIG_PATHS="$BATS_TEST_TMPDIR" GIT_CONFIG_NOSYSTEM=1
  mkdir -p "$HOME" "$BATS_TEST_TMPDIR/repo/"{panels,sub}
  cd "$BATS_TEST_TMPDIR/repo" || return
  git config --global user.name Test
  git config --global user.email test@example.invalid
  git init --quiet --initial-branch=main
  printf '[task_config]\nincludes = ["%s/.mise/tasks"]\n' "$HUB" >mise.toml
  printf 'agents:\n  - { name: quality, run: cat score, format: score }\n' >panels/default.yaml
  echo 50 >score
  git add --all
  git commit --quiet --message Start
}

# attempt <name> <score> [fork flags]
attempt() {
  local path
  path="$("$HUB/.mise/tasks/bc/fork" "$1" "${@:3}" --json | field path)"
  echo "$2" >"$path/score"
  git -C "$path" commit --quiet --all --message "Try $1"
}

# Prints a field of the one JSON document on stdin, and fails on anything else.
field() {
  node -p "JSON.parse(require('fs').readFileSync(0)).$1"
}

# Runs a command on a terminal, with stdin as what is typed.
at_terminal() {
  if [ "$(uname)" = Darwin ]; then TERM=xterm script -q /dev/null sh -c "$1"; else TERM=xterm script -qec "$1" /dev/null; fi
}
