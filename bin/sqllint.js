#!/usr/bin/env node
const { main } = require("./bundle.js").exported;

// Node's own modules lose their saved bytecode once a flag is set, so those that every run needs are loaded first.
require("node:child_process");
require("node:tty");

// Node waits at exit for V8 to optimise PostgreSQL's parser, which triples a short run and gains little on a long one.
const NO_TIER_UP = "--no-wasm-tier-up --no-wasm-dynamic-tiering";
// A run calls few of that parser's functions.
const LAZY = "--wasm-lazy-validation";
// Every thread optimises the linter anew, and in a run of seconds deep inlining costs more than it saves.
const LESS_INLINING = "--max-inlined-bytecode-size-cumulative=200";
require("node:v8").setFlagsFromString([NO_TIER_UP, LAZY, LESS_INLINING].join(" "));

void main(process.argv.slice(2));
