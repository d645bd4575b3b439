#!/usr/bin/env -S node --
// The `--` keeps Node from taking our `--env-file` flag for its own.
import { createProgram } from './cli.js';
import { runCli } from './surfaces/cli/program.js';

process.exitCode = await runCli(createProgram, process.argv.slice(2));
