import type { Family } from '../project/schema/hooks.js';
import { pathsBelow, windowsPaths, type Paths } from './layout.js';
import type { Service } from './service.js';

export type Init = 'systemd' | 'sysv';

/** A kind of place where the service runs. */
export interface Host {
  /** Opens a message that holds only there. */
  readonly where: string;
  paths(service: Service): Paths;
  /** Without this, the service has no command, init files or hooks there, and keeps to its own folders. */
  readonly linux?: LinuxHost;
  readonly isWindows: boolean;
  /** A staged folder whose config/ and system-config/ win over those of ext/. */
  readonly overlay?: string;
}

export interface LinuxHost {
  /** Whose scripts and hooks it takes. */
  readonly family: Family;
  /** A platform row may say otherwise. */
  readonly init: Init | 'both';
  readonly defaultsFolder: string;
  readonly initScriptFolder: string;
}

const debian = {
  where: '',
  paths: ({ paths }) => paths,
  linux: { family: 'debian', init: 'both', defaultsFolder: '/etc/default', initScriptFolder: '/etc/init.d' },
  isWindows: false,
} satisfies Host;

export const HOSTS = {
  debian,
  redhat: {
    ...debian,
    linux: {
      family: 'redhat',
      init: 'systemd',
      defaultsFolder: '/etc/sysconfig',
      initScriptFolder: '/etc/rc.d/init.d',
    },
  },
  image: { ...debian, where: 'in the image, ', overlay: 'ext/docker' },
  windows: {
    where: 'on Windows, ',
    paths: ({ realName }) => windowsPaths(realName),
    isWindows: true,
    overlay: 'ext/windows',
  },
} satisfies Record<string, Host>;

/** The machine that builds, with all of the service's folders in `root`. */
export function localHost(root: string): Host {
  return { where: '', paths: () => pathsBelow(root), isWindows: false };
}
