import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { ezbakeOk } from './cli.js';
import { scratch } from './scratch.js';

/** How an administrator drives each package manager. Upgrades keep edited config, as dpkg does by default. */
export const INSTALLERS = {
  deb: {
    install: (file) => `dpkg --force-confold -i ${file}`,
    remove: (name) => `dpkg -r ${name}`,
    verify: (name) => `dpkg --verify ${name}`,
    defaults: '/etc/default',
  },
  rpm: {
    install: (file) => `rpm --force-debian -U ${file}`,
    remove: (name) => `rpm --force-debian -e ${name}`,
    verify: (name) => `rpm -V ${name}`,
    defaults: '/etc/sysconfig',
  },
};

/** Unpacks a tarball that is on the host, and runs its install.sh. */
export const installScript = (file) => `cd $(mktemp -d); tar -xf ${file}; ./*/install.sh`;

/** Builds a project and resolves to each target's main package. */
export async function buildPackages(folder, targets, args = [], options = {}) {
  const output = scratch();
  await ezbakeOk(folder, ['build', '-t', targets.join(','), '--output', output, ...args], options);
  const all = readdirSync(output, { recursive: true }).sort((a, b) => a.length - b.length);
  const find = (target) =>
    join(
      output,
      all.find((path) => basename(dirname(path)) === target),
    );
  return Object.fromEntries(targets.map((target) => [target, find(target)]));
}

/** Debian's own packages are not in rpm's database. This stands in for them, so that dependency checks stay on. */
export async function provideRpmDependencies(host, rpms) {
  const { stdout } = await execa('rpm', ['-qpR', ...rpms]);
  const names = stdout
    .split('\n')
    .filter((line) => !/^(rpmlib|config)\(/.test(line))
    .map((line) => /^\(*(\S+)/.exec(line)[1]);
  const provides = [...new Set(names)].map((name) => `Provides: ${name}`);
  await host.sh(INSTALLERS.rpm.install(await host.put(await emptyRpm('distribution', '1', provides))));
}

export async function emptyRpm(name, version, headers = [], scriptlets = '') {
  const fields = [
    `Name: ${name}`,
    `Version: ${version}`,
    'Release: 1',
    'Summary: s',
    'License: l',
    'BuildArch: noarch',
  ];
  const folder = scratch({ 'a.spec': [...fields, ...headers, '%description', scriptlets, '%files', ''].join('\n') });
  await execa('rpmbuild', ['-bb', '--define', `_topdir ${folder}`, 'a.spec'], { cwd: folder });
  return join(folder, `RPMS/noarch/${name}-${version}-1.noarch.rpm`);
}

/** Waits until a bash condition holds on the host. */
export function eventually(host, condition) {
  return host.sh(`for _ in $(seq 1200); do if ${condition}; then exit 0; fi; sleep 0.1; done; exit 1`);
}

/** The ids of a user's living processes, one a line. */
export async function processesOf(host, user) {
  return (await host.attempt(`pgrep --runstates D,R,S,T -u ${user}`)).stdout;
}

/** The arguments that a process really has. */
export async function argumentsOf(host, pid) {
  return (await host.sh(`cat /proc/${pid}/cmdline`)).split('\0').slice(0, -1);
}

/** Behaves as Trapperkeeper does towards its launcher, without a JVM. Files in the data folder make it misbehave. */
const STAND_IN = `#!/bin/bash
printf '%s\\0' "$@" >"$DATA_DIR/arguments"
env >"$DATA_DIR/environment"
[[ -e $DATA_DIR/crash ]] && echo 'the stand-in was told to crash' >&2 && exit 1
[[ -e $DATA_DIR/deaf ]] && trap '' TERM
while [[ -e $DATA_DIR/hang ]]; do sleep 0.1; done
count=1
trap '[[ -e $DATA_DIR/crash ]] && kill $! && exit 1; [[ -e $DATA_DIR/hang ]] || echo $((++count)) >"$DATA_DIR/restartcounter"' HUP
echo "$count" >"$DATA_DIR/restartcounter"
sleep 1000 &
while :; do wait; sleep 0.1; done
`;

export const STAND_IN_PATH = '/usr/local/lib/stand-in/java';

export function putStandIn(host) {
  return host.put(join(scratch({ java: STAND_IN }), 'java'), STAND_IN_PATH);
}

/** Builds a small project in the fhs layout, by default a Trapperkeeper one whose JVM is the stand-in. */
export function buildSmall(targets, settings = {}, files = {}, options = {}) {
  const project = {
    name: 'small',
    version: '1.0.0',
    layout: 'fhs',
    repositories: [],
    dependencies: [{ path: 'part' }],
    ...settings,
    vars: { 'java-bin': STAND_IN_PATH, ...settings.vars },
  };
  const folder = scratch({
    'ezbake.json': JSON.stringify(project),
    'part/resource.txt': 'a resource',
    'config/conf.d/small.conf': `version: "${project.version}"\n`,
    ...files,
  });
  return buildPackages(folder, targets, ['--no-check'], options);
}
