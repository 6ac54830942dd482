#!/usr/bin/env node
// Node's own modules come compiled for V8's usual flags, so those that every call needs are loaded before the flags change.
import 'node:child_process';
import 'node:crypto';
import 'node:readline';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { loadCached } from './code-cache';

// On a machine with memory to spare, V8 lets a heap grow to four times what is alive in it.
setFlagsFromString('--heap-growing-percent=30');
// It would also take a batch's objects for long-lived ones, and make them where they are dearest to collect.
setFlagsFromString('--no-allocation-site-pretenuring');
// Young objects are then collected between batches, when few are alive, and not in the middle of one.
setFlagsFromString('--minor-gc-task-trigger=20');

// The bundle is `run.ts` in a few files instead of hundreds (scripts/bundle.mjs). Compiling with `tsc` alone makes none.
const BUNDLE = join(__dirname, '..', '..', 'bundle', 'run.js');

if (existsSync(BUNDLE)) loadCached(BUNDLE);
else void import('./run.js');
