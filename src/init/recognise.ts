import type { Recognised } from '../project/init/recognised.js';
import { recogniseJar } from './jar.js';
import { recogniseMaven } from './maven.js';
import { recogniseNative } from './native.js';
import { recogniseNpm } from './npm.js';

/** A build file says more than what it builds, and a Java project may use npm for its web pages. */
export async function recognise(folder: string): Promise<Recognised | undefined> {
  return recogniseMaven(folder) ?? (await recogniseNpm(folder)) ?? recogniseJar(folder) ?? recogniseNative(folder);
}
