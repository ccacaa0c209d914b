import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// Node reads this file of certificates at every start, whatever it goes on to run.
const inherited = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function run({ command: [program, ...args], cwd, env }) {
  const { status, stderr, stdout, error } = spawnSync(program, args, {
    cwd,
    env: { ...inherited, ...env },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error?.message ?? stderr + stdout}`);
  return stdout;
}

/**
 * Runs the cases in turn, as whole processes, after one round that warms the disk cache. A slow case has its own,
 * lower number of `rounds`, and is not warmed: its files have only just been written.
 */
export function measure(cases, rounds, scratch) {
  const report = join(scratch, 'peak');
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    process.stderr.write(round === 0 ? 'Warming up\n' : `Round ${round} of ${rounds}\n`);
    for (const [name, { before, command, rounds: own, ...rest }] of Object.entries(cases)) {
      if (own !== undefined && (round === 0 || round > own)) continue;
      before?.(round);
      // What the case before left unwritten is not this one's cost.
      run({ command: ['sync'] });
      const start = performance.now();
      run({ command: ['/usr/bin/time', '-f', '%M', '-o', report, ...command], ...rest });
      const seconds = (performance.now() - start) / 1000;
      if (round > 0) samples[name].push({ seconds, mebibytes: Number(readFileSync(report, 'utf8')) / 1024 });
    }
  }
  const summarise = (all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    mebibytes: Math.max(...all.map(({ mebibytes }) => mebibytes)),
  });
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, summarise(all)]));
}
