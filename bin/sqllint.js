#!/usr/bin/env node
const { main } = require("./bundle.js").exported;

// Node waits at exit for V8 to optimise PostgreSQL's parser, which doubles a short run and gains nothing on a long one.
require("node:v8").setFlagsFromString("--no-wasm-tier-up --no-wasm-dynamic-tiering");

void main(process.argv.slice(2));
