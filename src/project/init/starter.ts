import { GITIGNORE, ignoreLines } from './gitignore.js';

/** A service that needs nothing but a shell, so that it stages and runs before any dependency is chosen. */
export function starterFiles(name: string): Record<string, string> {
  return {
    'ezbake.yaml': `name: ${name}
version: 0.1.0
description: The ${name} service
layout: fhs

# A Trapperkeeper service needs no "runtime" or "command": list Maven coordinates under
# "dependencies", its services in config/bootstrap.cfg, and its config in config/conf.d.
runtime: exec
dependencies:
  - path: service
vars:
  command: [sh, lib/service/serve.sh]
`,
    'service/serve.sh': `#!/bin/sh
# Logs the greeting at each start and reload, and runs until it is stopped.
greet() {
  cat "$CONFIG/greeting.txt"
}

trap greet HUP
trap 'exit 0' INT TERM
greet
while :; do
  sleep 1
done
`,
    'config/conf.d/greeting.txt': `Hello from ${name}\n`,
    [GITIGNORE]: ignoreLines(),
  };
}
