import type { Runtime } from './runtime.js';

export const exec: Runtime = {
  usesJava: false,
  bootstraps: false,
  upWhen: 'healthy',
  reloadsBy: 'signal',
  checks: ['any', 'program'],
  commandLine: ({ command }) => command,
};
