// Packages of the service "small" that behave on a host as lein-ezbake's do: Puppet's, and those of the OpenVox fork.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { scratch, writeFiles } from '../../support/scratch.js';

export const JAVA = '/usr/local/bin/small-jvm';
export const APP = '/opt/puppetlabs/server/apps/small';
export const CONFIG = '/etc/puppetlabs/small';
export const DATA = '/opt/puppetlabs/server/data/small';
export const LOGS = '/var/log/puppetlabs/small';
const RUN = '/run/puppetlabs/small';

/** Stands for a JVM with Trapperkeeper in it, whoever launches it. */
export const JVM = `#!/bin/bash
trap 'echo shutting down >>${LOGS}/small.log; exit 143' TERM
echo starting >>${LOGS}/small.log
echo "$$" >${DATA}/restartcounter
while :; do read -r -t 0.1 <> <(:); done
`;

/** As much of Red Hat's program as the scriptlets use. */
export const CHKCONFIG = `#!/bin/sh
case $1:$2 in
  --add:*) ls /etc/rc3.d/???"$2" >/dev/null 2>&1 || ln -s "/etc/rc.d/init.d/$2" "/etc/rc3.d/K10$2" ;;
  --del:*) rm -f /etc/rc3.d/???"$2" ;;
  *:on) mv /etc/rc3.d/???"$1" /tmp/link && mv /tmp/link "/etc/rc3.d/S70$1" ;;
  *:off) mv /etc/rc3.d/???"$1" /tmp/link && mv /tmp/link "/etc/rc3.d/K10$1" ;;
esac
`;

const LAUNCH = `$JAVA_ARGS -cp ${APP}/small.jar clojure.main -m puppetlabs.trapperkeeper.main --config ${CONFIG}/conf.d`;

const DEFAULTS = `JAVA_BIN="${JAVA}"
JAVA_ARGS="-Xmx192m"
JAVA_ARGS_CLI="\${JAVA_ARGS_CLI:-}"
TK_ARGS=""
USER="small"
GROUP="small"
INSTALL_DIR="${APP}"
CONFIG="${CONFIG}/conf.d"
BOOTSTRAP_CONFIG="${CONFIG}/bootstrap.cfg"
SERVICE_STOP_RETRIES=60
START_TIMEOUT=300
RELOAD_TIMEOUT=120
`;

/** It knows its process by the command line, and leaves it in the background. */
const command = (defaults) => `#!/bin/bash
. ${defaults}
running() { pgrep -f 'small.jar.* -m puppetlabs.trapperkeeper.main'; }
case $1 in
  start)
    running >/dev/null && exit
    : >${DATA}/restartcounter
    "$JAVA_BIN" ${LAUNCH} &
    echo $! >${RUN}/small.pid
    until [ -s ${DATA}/restartcounter ]; do kill -0 $! || exit; sleep 0.1; done ;;
  stop)
    kill $(running) 2>/dev/null
    while running >/dev/null; do sleep 0.1; done
    rm -f ${RUN}/small.pid ;;
  *) echo "small: no such command: $1" >&2; exit 1 ;;
esac
`;

/** Root opens the daemon's log. */
const INIT_SCRIPT = `#!/bin/sh
### BEGIN INIT INFO
# Provides: small
# Required-Start: $network
# Required-Stop: $network
# Default-Start: 2 3 4 5
# Default-Stop: 0 1 6
### END INIT INFO
umask 027
case $1 in
  start)
    install -d -m 755 -o small -g small ${RUN}
    setpriv --reuid small --regid small --init-groups ${APP}/bin/small start >>${LOGS}/small-daemon.log 2>&1 ;;
  stop) ${APP}/bin/small stop ;;
  status) [ -s ${RUN}/small.pid ] && kill -0 "$(cat ${RUN}/small.pid)" || exit 3 ;;
  condrestart | try-restart) if "$0" status; then "$0" stop && "$0" start; fi ;;
  *) exit 2 ;;
esac
`;

const SERVICE = {
  puppet: `Type=forking\nPIDFile=${RUN}/small.pid\nExecStart=${APP}/bin/small start\nExecStop=${APP}/bin/small stop`,
  openvox: `Type=exec\nLogsDirectory=puppetlabs/small\nRuntimeDirectory=puppetlabs/small\nPrivateTmp=true\nExecStart=${JAVA} ${LAUNCH}`,
};

const unit = (fork, defaults) => `[Service]
${SERVICE[fork]}
EnvironmentFile=${defaults}
User=small
UMask=027
KillMode=process
Restart=on-failure
SuccessExitStatus=143
[Install]
WantedBy=multi-user.target
`;

const ACCOUNT = `getent group small >/dev/null || groupadd -r small
getent passwd small >/dev/null || useradd -r -g small -d ${DATA} small`;

function layOut(folder, fork, defaults, initFiles) {
  writeFiles(folder, {
    [`${APP}/small.jar`]: 'the old jar',
    [`${APP}/ezbake.manifest`]: '',
    [`${APP}/bin/small`]: command(defaults),
    [`${CONFIG}/conf.d/small.conf`]: 'version: "old"\n',
    [defaults]: DEFAULTS,
    ...initFiles,
  });
  const folders = [DATA, LOGS, ...(fork === 'puppet' ? [`/var${RUN}`] : [])];
  for (const path of [...folders, '/opt/puppetlabs/bin']) mkdirSync(join(folder, path), { recursive: true });
  symlinkSync('../server/apps/small/bin/small', join(folder, '/opt/puppetlabs/bin/small'));
  return folders;
}

async function deb(fork) {
  const folder = scratch();
  const initScript = fork === 'puppet' ? { '/etc/init.d/small': INIT_SCRIPT } : {};
  const initFiles = { '/lib/systemd/system/small.service': unit(fork, '/etc/default/small'), ...initScript };
  const folders = layOut(join(folder, 'root'), fork, '/etc/default/small', initFiles);
  const either = (systemd, verb) =>
    `if [ -d /run/systemd/system ]; then ${systemd}; else invoke-rc.d small ${verb}; fi || true`;
  writeFiles(join(folder, 'root/DEBIAN'), {
    control: 'Package: small\nVersion: 0.9-1\nArchitecture: all\nMaintainer: m\nDescription: d\n',
    conffiles: [`${CONFIG}/conf.d/small.conf`, '/etc/default/small', ...Object.keys(initScript), ''].join('\n'),
    preinst: `#!/bin/sh\n${ACCOUNT}\n`,
    postinst: `#!/bin/sh\nchown small:small ${CONFIG} ${folders.join(' ')}; chmod 700 ${LOGS}
      ${either('systemctl daemon-reload; systemctl try-restart small', 'try-restart')}\n`,
    prerm: `#!/bin/sh\n[ "$1" = remove ] || exit 0
      ${either('systemctl --no-reload disable small; systemctl stop small', 'stop')}\n`,
    postrm: `#!/bin/sh\n[ "$1" != purge ] || rm -rf ${LOGS}\n`,
  });
  await execa('dpkg-deb', ['-Znone', '-b', 'root', 'old.deb'], { cwd: folder });
  return join(folder, 'old.deb');
}

const SCRIPTLETS = {
  systemd: `%post
systemctl daemon-reload
%preun
[ $1 != 0 ] || systemctl --no-reload disable --now small
%postun
[ $1 = 0 ] || systemctl try-restart small`,
  sysv: `%post
[ $1 != 1 ] || chkconfig --add small
%preun
[ $1 != 0 ] || { /etc/rc.d/init.d/small stop; chkconfig --del small; }
%postun
if [ $1 = 0 ]; then rm -rf ${RUN}; else /etc/rc.d/init.d/small condrestart; fi`,
};

async function rpm(fork, init) {
  const folder = scratch();
  const [path, text] = {
    systemd: ['/usr/lib/systemd/system/small.service', unit(fork, '/etc/sysconfig/small')],
    sysv: ['/etc/rc.d/init.d/small', INIT_SCRIPT],
  }[init];
  const folders = layOut(join(folder, 'root'), fork, '/etc/sysconfig/small', { [path]: text });
  const header = 'Name: small\nVersion: 0.9\nRelease: 1\nSummary: s\nLicense: l\nBuildArch: noarch\nAutoReqProv: no';
  const files = [
    ...[APP, '/opt/puppetlabs/bin/small', path, `%dir ${CONFIG}/conf.d`],
    ...[CONFIG, ...folders].map((each) => `%dir %attr(750, small, small) ${each}`),
    ...[`${CONFIG}/conf.d/small.conf`, '/etc/sysconfig/small'].map((each) => `%config(noreplace) ${each}`),
  ];
  const spec = [header, '%description', '%pre', ACCOUNT, SCRIPTLETS[init], '%files', ...files, ''].join('\n');
  writeFiles(folder, { 'old.spec': spec });
  const args = ['-bb', '--define', `_topdir ${folder}`, '--buildroot', join(folder, 'root'), 'old.spec'];
  await execa('rpmbuild', args, { cwd: folder });
  return join(folder, 'RPMS/noarch/small-0.9-1.noarch.rpm');
}

/** Version 0.9, of the fork `puppet` or `openvox`. Only Puppet's packages work without systemd. */
export function leinPackage(fork, format, init) {
  return { deb, rpm }[format](fork, init);
}
