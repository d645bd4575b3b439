#!/usr/bin/env -S node --
// The `--` keeps Node from taking our `--env-file` flag for its own.
import { runCli } from './surfaces/cli/program.js';

process.exitCode = await runCli(process.argv.slice(2));
