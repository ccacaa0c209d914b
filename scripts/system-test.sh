#!/usr/bin/env bash
# Installs what the system tests need, and runs them. Arguments go to jest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-test-tools.sh
node scripts/setup.js
# More workers than cores, since these tests spend much of their time waiting for services.
npm run --silent jest -- --selectProjects system --maxWorkers=4 "$@"
