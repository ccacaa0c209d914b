import type { Family } from '../project/schema/hooks.js';
import { HOSTS, type Init } from './hosts.js';
import type { Service } from './service.js';

/** A generated file that is installed on Linux hosts. */
export interface HostFile {
  readonly staged: string;
  /** On the host. */
  readonly path: string;
  readonly executable?: boolean;
  readonly config?: boolean;
  /** Installed only with this init system. */
  readonly init?: Init;
}

export type HostFileName =
  'command' | 'javaShim' | 'startHooks' | 'defaults' | 'unit' | 'tmpfiles' | 'initScript' | 'logrotate' | 'needrestart';

/** Where each is staged and where it is installed. One that a service has no use for is not staged. */
export function hostFiles({ name, realName, paths }: Service, family: Family): Record<HostFileName, HostFile> {
  const ext = `ext/${family}`;
  const { defaultsFolder, initScriptFolder } = HOSTS[family].linux;
  return {
    command: { staged: `${ext}/command`, path: `${paths.bin}/${realName}`, executable: true },
    javaShim: { staged: 'ext/linux/java', path: `${paths.app}/cli/java`, executable: true },
    startHooks: { staged: `${ext}/start-hooks`, path: `${paths.app}/cli/start-hooks`, executable: true },
    defaults: { staged: `${ext}/default`, path: `${defaultsFolder}/${name}`, config: true },
    unit: { staged: `${ext}/${name}.service`, path: `/usr/lib/systemd/system/${name}.service`, init: 'systemd' },
    tmpfiles: { staged: 'ext/linux/tmpfiles.conf', path: `/usr/lib/tmpfiles.d/${name}.conf`, init: 'systemd' },
    initScript: {
      staged: `${ext}/${name}.init`,
      path: `${initScriptFolder}/${name}`,
      executable: true,
      config: family === 'debian',
      init: 'sysv',
    },
    logrotate: { staged: 'ext/linux/logrotate.conf', path: `/etc/logrotate.d/${name}`, config: true },
    needrestart: { staged: `${ext}/needrestart.conf`, path: `/etc/needrestart/conf.d/${name}.conf`, config: true },
  };
}
