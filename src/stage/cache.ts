import { lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Of the files that are named by a digest, keeps those touched `since`, and as many bytes again of the newest others. */
export function trimCache(folder: string, since: number): void {
  const files = readdirSync(folder)
    .filter((name) => /^[\da-f]{64}$/.test(name))
    .map((name) => ({ name, stats: lstatSync(join(folder, name)) }));
  const used = files.reduce((sum, { stats }) => sum + (stats.mtimeMs >= since ? stats.size : 0), 0);
  if (used === 0) return;
  let kept = 0;
  for (const { name, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
    if ((kept += stats.size) > 2 * used) rmSync(join(folder, name), { recursive: true });
}
