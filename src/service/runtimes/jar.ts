import type { Runtime } from './runtime.js';

export const jar: Runtime = {
  usesJava: true,
  bootstraps: false,
  upWhen: 'healthy',
  // SIGHUP ends a JVM that has no handler for it.
  reloadsBy: 'restart',
  checks: ['any', 'java'],
  commandLine: ({ java, classpath, executableJar, vars }) =>
    executableJar ? [...java, '-jar', executableJar] : [...java, '-cp', classpath, vars['main-class'] ?? ''],
};
