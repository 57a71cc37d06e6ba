name: mise-bc
description: Says whether a pull request is faster and still works. It measures the request and its base on one runner.
branding: { icon: activity, color: green }

inputs:
  base: { description: "The baseline; by default the request's base" }
  panel: { description: The panel in panels/ that judges }
  budget: { description: "How long each judge's rounds may take, such as 5m" }
  bench: { description: "The benchmark command, in place of the panel's" }
  only: { description: Only the measurements with a name like this glob }
  metric: { description: The label of a number that the benchmark prints }
  goal: { description: "Which way is better, lower or higher, for a unit that does not say" }
  pairing: { description: "How the sides run: turns, together or auto" }
  test: { description: "The test command, in place of the panel's" }
  same: { description: A command whose output must be the same on both sides }
  no-tests: { description: Run no gate, default: "false" }
  fresh: { description: "Run every judge again, even where its result is known", default: "false" }
  bench-from: { description: Give every side this ref's benchmarks }
  shard: { description: "Run only this part of the benchmarks, such as 2/4, and post nothing" }
  check: { description: Fail on a failed gate or a regression, default: "true" }
  comment: { description: Keep one comment on the request up to date, default: "true" }
  join: { description: "A glob for the reports of earlier jobs. It answers from those, and runs nothing" }
  comment-key: { description: Tells the comments of several checks on one request apart }
  working-directory: { description: The checkout's folder, default: "." }
  token: { description: The token that comments, default: "${{ github.token }}" }

outputs:
  report:
    description: The file that holds the answer as JSON
    value: ${{ steps.rank.outputs.report }}

# Inputs reach the shell only as variables. The step that runs the request's code is not given the token.
runs:
  using: composite
  steps:
    - id: rank
      if: inputs.join == ''
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        IN_BASE: ${{ inputs.base }}
        IN_PANEL: ${{ inputs.panel }}
        IN_BUDGET: ${{ inputs.budget }}
        IN_BENCH: ${{ inputs.bench }}
        IN_ONLY: ${{ inputs.only }}
        IN_METRIC: ${{ inputs.metric }}
        IN_GOAL: ${{ inputs.goal }}
        IN_PAIRING: ${{ inputs.pairing }}
        IN_TEST: ${{ inputs.test }}
        IN_SAME: ${{ inputs.same }}
        IN_NO_TESTS: ${{ inputs.no-tests }}
        IN_FRESH: ${{ inputs.fresh }}
        IN_BENCH_FROM: ${{ inputs.bench-from }}
        IN_SHARD: ${{ inputs.shard }}
        IN_CHECK: ${{ inputs.check }}
      run: |
        code=0
        report="$(mktemp -d "$RUNNER_TEMP/mise-bc.XXXXXX")/report${IN_SHARD//[^0-9]/-}.json"
        echo "report=$report" >>"$GITHUB_OUTPUT"
        set -- ${IN_BASE:+"--base=$IN_BASE"} ${IN_PANEL:+"--panel=$IN_PANEL"} ${IN_BUDGET:+"--budget=$IN_BUDGET"} \
          ${IN_BENCH:+"--bench=$IN_BENCH"} ${IN_ONLY:+"--only=$IN_ONLY"} ${IN_METRIC:+"--metric=$IN_METRIC"} \
          ${IN_GOAL:+"--goal=$IN_GOAL"} ${IN_PAIRING:+"--pairing=$IN_PAIRING"} ${IN_TEST:+"--test=$IN_TEST"} \
          ${IN_BENCH_FROM:+"--bench-from=$IN_BENCH_FROM"} ${IN_SHARD:+"--shard=$IN_SHARD"} ${IN_SAME:+"--same=$IN_SAME"}
        if [ "$IN_NO_TESTS" = true ]; then set -- "$@" --no-tests; fi
        if [ "$IN_FRESH" = true ]; then set -- "$@" --fresh; fi
        if [ "$IN_CHECK" != false ] || [ -z "$IN_SHARD" ]; then set -- "$@" --check; fi
        # The next step reports, and gives the exit code. A part has no next step.
        node "$GITHUB_ACTION_PATH/bin/mise-bc.cjs" rank . --json "$@" >"$report" || code=$?
        if [ -n "$IN_SHARD" ]; then exit "$code"; fi

    - if: inputs.shard == ''
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        REPORT: ${{ steps.rank.outputs.report }}
        IN_JOIN: ${{ inputs.join }}
        IN_CHECK: ${{ inputs.check }}
        IN_COMMENT: ${{ inputs.comment }}
        BC_COMMENT_KEY: ${{ inputs.comment-key }}
        GH_TOKEN: ${{ inputs.token }}
        GH_ENTERPRISE_TOKEN: ${{ inputs.token }}
      run: |
        # The runner must not obey a command that a report's text spells out. One stream keeps the lines in order.
        exec 2>&1
        resume="$RANDOM-$RANDOM-$RANDOM-$RANDOM"
        echo "::stop-commands::$resume"
        trap 'echo "::$resume::"' EXIT
        code=0 IFS=$'\n'
        # shellcheck disable=SC2086 # It is a glob.
        set -- -- ${REPORT:+"$REPORT"} $IN_JOIN
        if [ "$IN_CHECK" != false ]; then set -- --check "$@"; fi
        if [ "$IN_COMMENT" != false ]; then set -- --comment "$@"; fi
        node "$GITHUB_ACTION_PATH/bin/mise-bc.cjs" compare --join --format markdown "$@" | tee -a "$GITHUB_STEP_SUMMARY" || code=$?
        if [ ! -s "$GITHUB_STEP_SUMMARY" ]; then echo "The check could not run. The log says why." >"$GITHUB_STEP_SUMMARY"; fi
        exit "$code"
