#!/usr/bin/env bash
# Installs what the system tests need. Needs root on Debian 12.
set -euo pipefail
cd "$(dirname "$0")/.."

if ((EUID != 0)); then
  echo "The system tests install packages and boot throw-away hosts, so they need root." >&2
  exit 1
fi

mapfile -t packages < <(grep -hv '^#' test/system/packages/*.txt | grep . | sort -u)
export DEBIAN_FRONTEND=noninteractive
apt-get -qq update
apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends "${packages[@]}" >/dev/null
test/support/testhost create
