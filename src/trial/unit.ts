import { setTimeout as sleep } from 'node:timers/promises';
import type { Service } from '../service/service.js';
import type { Container, Outcome } from './container.js';

/** How long a service must stay as it is, since a death may follow a moment after the command that caused it. */
const STEADY_MS = 2000;
const POLL_MS = 300;
const LOG_LINES = 25;

/** Takes the unit, the time from which its journal counts, and the log folder. */
const PRINT_LOGS = `
  brief() { grep -avE '^[[:space:]]+(at |\\.\\.\\. [0-9]+ )|^$' | tail -n ${LOG_LINES} | cut -c 1-400 | sed 's/^/  /'; }
  journalctl --sync 2>/dev/null
  echo "The journal of $1:"
  journalctl --no-pager --quiet --output cat --since "@$2" --unit "$1" | brief
  find "$3" -type f -size +0 -newermt "@$2" 2>/dev/null | sort | while read -r file; do
    grep -Iq . "$file" || continue
    echo "$file:"
    case $file in *_err_pid*) head -n ${LOG_LINES} "$file" ;; *) cat "$file" ;; esac | brief
  done`;

/** Takes the unit and the user. The kernel pads an id with tabs. */
const PRINT_PROCESSES = `
  id=$(id -u "$2" 2>/dev/null)
  [ "\${id:-0}" != 0 ] || id=none
  for process in /proc/[0-9]*; do
    grep -qsF "/$1" "$process/cgroup" || grep -qs "^Uid:[[:space:]]*$id[[:space:]]" "$process/status" || continue
    grep -qs '^State:.*zombie' "$process/status" || echo "\${process#/proc/} $(tr '\\0' ' ' <"$process/cmdline")"
  done 2>/dev/null`;

export interface UnitState {
  readonly ActiveState: string;
  readonly SubState: string;
  readonly MainPID: string;
  /** From systemd 235 on. */
  readonly NRestarts?: string;
}

/** The service, as the container's systemd has it. */
export class Unit {
  private readonly name: string;

  constructor(
    private readonly container: Container,
    private readonly service: Service,
  ) {
    this.name = `${service.name}.service`;
  }

  control(verb: string): Promise<Outcome> {
    return this.container.run('systemctl "$@"', [verb, this.name]);
  }

  async state(): Promise<UnitState> {
    const { stdout } = await this.container.run('systemctl show -p ActiveState,SubState,MainPID,NRestarts "$1"', [
      this.name,
    ]);
    return Object.fromEntries(stdout.split('\n').map((line) => line.split('='))) as UnitState;
  }

  /** Waits out a start, restart or reload. Gives nothing if the service is then down, or has died since `before`. */
  async steadyState(before: UnitState): Promise<UnitState | undefined> {
    const { vars } = this.service.settings;
    const deadline = Date.now() + STEADY_MS + (vars['stop-timeout'] + vars['start-timeout'] + 60) * 1000;
    for (let since: number | undefined; Date.now() < deadline; await sleep(POLL_MS)) {
      const asked = Date.now();
      const state = await this.state();
      const hasDied = state.SubState?.includes('auto-restart') || Number(state.NRestarts) > Number(before.NRestarts);
      if (hasDied || !/^(active|activating|deactivating|reloading)$/.test(state.ActiveState)) return undefined;
      since = state.ActiveState === 'active' ? (since ?? asked) : undefined;
      if (since !== undefined && asked - since >= STEADY_MS) return state;
    }
    return undefined;
  }

  /** `since` is in seconds since 1970. */
  async logs(since: number): Promise<string[]> {
    const { stdout } = await this.container.run(PRINT_LOGS, [this.name, String(since), this.service.paths.logs]);
    return stdout.split('\n');
  }

  /** Those in the unit, and those of its user. */
  async processes(): Promise<string[]> {
    const { stdout } = await this.container.run(PRINT_PROCESSES, [this.name, this.service.settings.vars.user]);
    return stdout.split('\n').filter(Boolean);
  }
}
