// The staged files are written for today's hosts. This leaves out what a platform's own tools cannot do, and says so.
import { hostFiles } from '../../service/host-files.js';
import type { Service } from '../../service/service.js';
import { readStagedFile, type StagedTree } from '../../stage/staged-tree.js';
import type { Reporter } from '../../support/reporter.js';
import type { PackagedFile } from '../contents.js';
import type { Validation } from '../packager.js';
import { refuse } from '../refusals.js';
import type { LinuxPlatform } from './table.js';

/** How a unit's lines start, by the first systemd that takes them. Some would stop the service on an older one. */
const FIRST_SYSTEMD: Readonly<Record<number, string>> = {
  227: 'TasksMax= WorkingDirectory=-',
  229: 'RuntimeMaxSec=',
  230: 'StartLimitIntervalSec= IOWeight=',
  231: 'MemoryDenyWriteExecute= MemoryHigh= MemoryMax= RestrictRealtime= InaccessiblePaths= ReadOnlyPaths= ReadWritePaths=',
  232: `CPUWeight= MemorySwapMax= PrivateUsers= ProtectControlGroups= ProtectKernelModules= ProtectKernelTunables=
    ProtectSystem=strict RemoveIPC=`,
  233: 'BindPaths= BindReadOnlyPaths= RestrictNamespaces=',
  235: `CacheDirectory ConfigurationDirectory LogsDirectory RuntimeDirectory StateDirectory IPAddressAllow=
    IPAddressDeny= LockPersonality= UnsetEnvironment=`,
  239: 'PrivateMounts= SystemCallFilter=@ SystemCallFilter=~@',
  242: 'ProtectHostname= RestrictSUIDSGID=',
  243: 'ExecCondition= OOMPolicy=',
  244: 'ProtectKernelLogs=',
  245: 'ProtectClock=',
  247: 'LoadCredential= ProcSubset= ProtectProc=',
  254: 'RestartMaxDelaySec= RestartSteps=',
};
const GROWING_PAUSES = { systemd: 254, commentedOut: /^#(?=RestartSteps=|RestartMaxDelaySec=)/gm };
/** Some distributions brought it to an older one, so it stays in. */
const AMBIENT_CAPABILITIES_SYSTEMD = 229;
/** The service's command does these itself. */
const DISPENSABLE = /^(RuntimeDirectory|WorkingDirectory)/;

export function fitToPlatform(
  tree: StagedTree,
  files: readonly PackagedFile[],
  platform: LinuxPlatform,
  reporter: Reporter,
): PackagedFile[] {
  const { name, family, init, systemd, oldLogrotate } = platform;
  const { vars } = tree.service.settings;
  const { unit, logrotate } = hostFiles(tree.service, family);
  const warn = (sentence: string): void => reporter.warn(`${name}: ${sentence}`);
  if (init === 'sysv') warnWithoutSystemd(tree.service, name, reporter);
  if (vars.capabilities?.length && systemd && systemd < AMBIENT_CAPABILITIES_SYSTEMD) {
    warn(
      `vars.capabilities needs systemd ${AMBIENT_CAPABILITIES_SYSTEMD}, and works on ${systemd} only where it was patched.`,
    );
  }
  return files.flatMap((file) => {
    if (file.source === logrotate.staged && oldLogrotate) {
      warn('its logrotate would work as root in a folder of the service user, so the logs are not rotated.');
      return [];
    }
    if (file.source !== unit.staged || systemd === undefined) return file;
    const { text, leftOut } = fitUnit(readStagedFile(tree, unit.staged).toString(), systemd);
    const missed = leftOut.filter((key) => !DISPENSABLE.test(key) || vars.systemd?.Service?.[key] !== undefined);
    if (missed.length > 0) warn(`systemd ${systemd} is too old for these, which are left out: ${missed.join(', ')}.`);
    return { ...file, content: Buffer.from(text) };
  });
}

function fitUnit(text: string, systemd: number): { text: string; leftOut: string[] } {
  const lacking = Object.entries(FIRST_SYSTEMD).flatMap(([first, starts]) =>
    Number(first) > systemd ? starts.split(/\s+/) : [],
  );
  const leftOut = new Set<string>();
  const fitted = text.replace(/^(\w+)=(.*\\\n)*.*\n?/gm, (line, key: string) => {
    if (!lacking.some((start) => line.startsWith(start))) return line;
    leftOut.add(key);
    return '';
  });
  const grows = systemd >= GROWING_PAUSES.systemd;
  return { text: grows ? fitted.replace(GROWING_PAUSES.commentedOut, '') : fitted, leftOut: [...leftOut] };
}

export function warnWithoutSystemd({ settings: { vars } }: Service, target: string, reporter: Reporter): void {
  const given = (['capabilities', 'restart-limit', 'systemd'] as const).filter((key) => vars[key] !== undefined);
  const idle = [...given, ...(vars.hardening === 'strict' ? ['hardening'] : [])].map((key) => `vars.${key}`);
  if (idle.length > 0) reporter.warn(`${target}: it has no systemd, so these may have no effect: ${idle.join(', ')}.`);
}

export function validateCompression({ project, service, target, options }: Validation<LinuxPlatform>): void {
  if (service.settings.compression !== 'zstd' || target.zstd) return;
  if (target.zstd === false) {
    refuse(project, 'compression', `${target.name} cannot read zstd`, `Use xz or gzip, or leave ${target.name} out.`);
  }
  options.reporter.warn(`${target.name}: older hosts cannot read zstd. All can read xz.`);
}
