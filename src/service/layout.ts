import type { Settings } from '../project/schema/settings.js';

/** The installed service's folders. */
export interface Paths {
  readonly app: string;
  readonly config: string;
  readonly systemConfig: string;
  readonly data: string;
  readonly logs: string;
  readonly run: string;
}

export interface LinuxPaths extends Paths {
  /** Holds the service's command and dependencies' `ext/bin` programs. */
  readonly bin: string;
  /** Folders that get a link to each of those. */
  readonly binLinks: readonly string[];
}

export function linuxPaths(layout: Settings['layout'], realName: string): LinuxPaths {
  if (layout === 'fhs') {
    const app = `/usr/share/${realName}`;
    return {
      app,
      config: `/etc/${realName}`,
      systemConfig: `${app}/config`,
      data: `/var/lib/${realName}`,
      logs: `/var/log/${realName}`,
      run: `/run/${realName}`,
      bin: '/usr/bin',
      binLinks: [],
    };
  }
  const app = `/opt/puppetlabs/server/apps/${realName}`;
  return {
    app,
    config: `/etc/puppetlabs/${realName}`,
    systemConfig: `${app}/config`,
    data: `/opt/puppetlabs/server/data/${realName}`,
    logs: `/var/log/puppetlabs/${realName}`,
    run: `/run/puppetlabs/${realName}`,
    bin: `${app}/bin`,
    binLinks: ['/opt/puppetlabs/bin', '/opt/puppetlabs/server/bin'],
  };
}

/** Windows' usual folders, with forward slashes so that they need no escaping in config files. */
export function windowsPaths(realName: string): Paths {
  const app = `C:/Program Files/${realName}`;
  const state = `C:/ProgramData/${realName}`;
  return {
    app,
    config: `${state}/config`,
    systemConfig: `${app}/config`,
    data: `${state}/data`,
    logs: `${state}/logs`,
    run: `${state}/run`,
  };
}

export function pathsBelow(root: string): Paths {
  const [app, config, data, logs, run] = [
    `${root}/app`,
    `${root}/config`,
    `${root}/data`,
    `${root}/logs`,
    `${root}/run`,
  ];
  return { app, config, systemConfig: `${app}/config`, data, logs, run };
}

/** The environment variables through which config files can name those folders on every target. */
export function folderVariables(paths: Paths): Readonly<Record<string, string>> {
  return {
    INSTALL_DIR: paths.app,
    CONFIG_DIR: paths.config,
    DATA_DIR: paths.data,
    LOG_DIR: paths.logs,
    RUN_DIR: paths.run,
  };
}
