import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { execa } from 'execa';
import { bin } from '../../support/cli.js';
import { FIXED_TIME, makeProject } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { scratch } from '../../support/scratch.js';

const project = makeProject(
  { paths: ['big.jar', 'code'], maintainer: 'Example Ops <ops@example.org>' },
  { 'big.jar': rawZip({ blob: { content: randomBytes(2 ** 20), method: 0 } }), 'code/n.clj': '' },
);

/** Runs bash in a copy of the project on a small disk of its own, after one good build. */
async function onSmallDisk(script) {
  const disk = scratch();
  const prelude = `set -eu
    mount -t tmpfs -o size=24m tmpfs "$DISK" && cp -r "$PROJECT" "$DISK/project" && cd "$DISK/project"
    build() { "$NODE" "$BIN" build --no-check --quiet 2>&1; }
    whole() { (cd output && sha256sum --quiet -c SHA256SUMS) && (cd target/staging && test -z "$(git --no-optional-locks status --porcelain)" && git fsck --no-dangling); }
    build`;
  const env = { ...FIXED_TIME, DISK: disk, PROJECT: project, NODE: process.execPath, BIN: bin };
  return (await execa('unshare', ['--mount', 'bash', '-c', `${prelude}\n${script}`], { env, cwd: join(disk, '..') }))
    .stdout;
}

test('a disk that fills at any point leaves the last stage and packages whole', async () => {
  const output = await onSmallDisk(`
    for free in 0 8 600 1100 1300 2200 2500 2900 3600 4600 5400; do
      echo "$free" > code/n.clj
      fallocate -l "$(($(df -k --output=avail . | tail -1) - free))K" ../filler
      build && echo "built with $free" || true
      rm ../filler
      whole
    done
    build && whole && find output -type f | sort`);
  const errors = output.split('\n').filter((line) => line.startsWith('error:'));
  expect(errors.length).toBeGreaterThanOrEqual(8);
  expect(errors.filter((line) => !/the disk is full/.test(line))).toEqual([]);
  expect(output.split('\n').filter((line) => line.startsWith('output/'))).toHaveLength(4);
});

test('a read-only output folder gets a clear error, and a read-only project can be inspected', async () => {
  const output = await onSmallDisk(`
    mount --bind -o ro output output
    build || true
    whole
    umount output && build && whole
    mount -o remount,ro "$DISK"
    "$NODE" "$BIN" inspect --services`);
  expect(output).toMatch(/^error: output\S*: .*read-only.*\n {2}Fix: .*\ndemo 1\.0\.0 in target\/staging/);
});
