#!/usr/bin/env node
const { main } = require("./bundle.js").exported;

// Node waits at exit for V8 to optimise PostgreSQL's parser, which doubles a short run and gains little on a long one.
const NO_TIER_UP = "--no-wasm-tier-up --no-wasm-dynamic-tiering";
// Every thread optimises the linter anew, and in a run of seconds deep inlining costs more than it saves.
const LESS_INLINING = "--max-inlined-bytecode-size-cumulative=200";
require("node:v8").setFlagsFromString(`${NO_TIER_UP} ${LESS_INLINING}`);

void main(process.argv.slice(2));
