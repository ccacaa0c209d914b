import type { Settings } from '../../project/schema/settings.js';
import { exec } from './exec.js';
import { jar } from './jar.js';
import type { Runtime } from './runtime.js';
import { trapperkeeper } from './trapperkeeper.js';

const RUNTIMES: Readonly<Record<Settings['runtime'], Runtime>> = { trapperkeeper, jar, exec };

export function runtimeOf({ runtime }: Pick<Settings, 'runtime'>): Runtime {
  return RUNTIMES[runtime];
}
