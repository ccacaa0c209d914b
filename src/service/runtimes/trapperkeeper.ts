import type { Runtime } from './runtime.js';

export const CLOJURE_MAIN = 'clojure.main';

export const trapperkeeper: Runtime = {
  usesJava: true,
  bootstraps: true,
  mainClass: CLOJURE_MAIN,
  upWhen: 'restart-file',
  reloadsBy: 'signal',
  checks: ['any', 'java', 'trapperkeeper'],
  commandLine: ({ java, classpath, vars, config, bootstrap, paths }) => [
    ...[...java, '-cp', classpath, CLOJURE_MAIN, '-m', vars['main-namespace']],
    ...['--config', config, '--bootstrap-config', bootstrap, '--restart-file', `${paths.data}/restartcounter`],
  ],
};
