import { STAND_IN_PATH } from '../../support/linux-hosts.js';
import { scratch } from '../../support/scratch.js';

const hooks = Object.fromEntries(
  ['preinst', 'postinst', 'prerm', 'pre-start-action', 'post-start-action'].map((key) => [
    key,
    [`echo ${key} >>/var/tmp/small-hooks`],
  ]),
);

/** A Trapperkeeper project with a stand-in for its JVM, and with the settings that bring every template into use. */
export function smallProject(version = '1.0.0', files = {}) {
  const project = {
    name: 'small',
    version,
    maintainer: 'Example Ops <ops@example.org>',
    layout: 'fhs',
    repositories: [],
    dependencies: [{ path: 'part' }],
    hooks: { debian: hooks, redhat: hooks },
    vars: {
      'java-bin': STAND_IN_PATH,
      'start-timeout': 60,
      'create-dirs': ['/srv/small'],
      'redhat-postinst-install-triggers': [{ package: 'other', scripts: ['true'] }],
      'debian-interested-install-triggers': [{ 'interest-name': 'other', scripts: ['true'] }],
    },
  };
  return scratch({
    'ezbake.json': JSON.stringify(project),
    'part/ext/cli/show': '#!/bin/sh\necho "$CONFIG"\n',
    'config/conf.d/edited.conf': `edited: "${version}"\n`,
    'config/conf.d/untouched.conf': `untouched: "${version}"\n`,
    ...files,
  });
}

/** How an administrator drives the service under each init system, whichever package installed it. */
export function control(init, format, verb) {
  if (init === 'systemd') return `systemctl ${verb} small`;
  return format === 'deb' ? `service small ${verb}` : `/etc/rc.d/init.d/small ${verb}`;
}

/** Only old Red Hat platforms get an init script. */
export const targetFor = (init, format) => (format === 'rpm' && init === 'sysv' ? 'el-6' : format);

/** The id of the stand-in's one process, or nothing. Its subshells have the same command line, and are younger. */
export async function standInOn(host) {
  return (await host.attempt(`pgrep --oldest --runstates D,R,S,T -u small -f '^/bin/bash ${STAND_IN_PATH}'`)).stdout;
}
