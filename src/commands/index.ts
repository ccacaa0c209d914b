import type { Command } from '@oclif/core';
import Build from './build.js';
import Check from './check.js';
import Completion from './completion.js';
import Config from './config.js';
import Diff from './diff.js';
import DockerBuild from './docker-build.js';
import Explain from './explain.js';
import Init from './init.js';
import Inspect from './inspect.js';
import Manifest from './manifest.js';
import Repo from './repo.js';
import Run from './run.js';
import Stage from './stage.js';
import Test from './test.js';

/** package.json points oclif here. A command imports what it runs only when it runs, so that help stays quick. */
export const COMMANDS: Readonly<Record<string, Command.Class>> = {
  build: Build,
  check: Check,
  completion: Completion,
  config: Config,
  diff: Diff,
  'docker-build': DockerBuild,
  explain: Explain,
  init: Init,
  inspect: Inspect,
  manifest: Manifest,
  repo: Repo,
  run: Run,
  stage: Stage,
  test: Test,
};
