name: sqllint
description: Finds cartesian products, unconstrained EXISTS and missing shard keys in SQL and TypeScript.

inputs:
  paths:
    description: Files, folders or globs, one to a line.
    default: .
  config:
    description: A configuration file to use in place of the nearest .sqllintrc.
    default: ""
  changed:
    description: Lint only the files that differ from where the branch left this ref.
    default: ""
  max-warnings:
    description: Fail if there are more warnings than this.
    default: ""
  format:
    description: The output format.
    default: github
  output-file:
    description: Write the report to this file.
    default: ""

runs:
  using: composite
  steps:
    - name: Build sqllint
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/prepare.js"
    # The inputs go through the environment, so that none is ever read as shell code.
    - name: Run sqllint
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        CONFIG: ${{ inputs.config }}
        CHANGED: ${{ inputs.changed }}
        MAX_WARNINGS: ${{ inputs.max-warnings }}
        FORMAT: ${{ inputs.format }}
        OUTPUT_FILE: ${{ inputs.output-file }}
      run: |
        args=("--format=$FORMAT")
        if [ -n "$CONFIG" ]; then args+=("--config=$CONFIG"); fi
        if [ -n "$CHANGED" ]; then args+=("--changed=$CHANGED"); fi
        if [ -n "$MAX_WARNINGS" ]; then args+=("--max-warnings=$MAX_WARNINGS"); fi
        if [ -n "$OUTPUT_FILE" ]; then args+=("--output-file=$OUTPUT_FILE"); fi
        args+=(--)
        while IFS= read -r path; do
          if [ -n "$path" ]; then args+=("$path"); fi
        done <<< "$PATHS"
        node "$GITHUB_ACTION_PATH/bin/sqllint.js" "${args[@]}"
