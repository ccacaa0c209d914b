import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa, execaSync } from 'execa';
import fc from 'fast-check';
import { sha256 } from '../../../src/support/hash.js';
import { bin, ezbake, ezbakeOk } from '../../support/cli.js';
import { FIXED_TIME, hashesOf, makeProject } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { writeFiles } from '../../support/scratch.js';

const KILLS = Number(process.env.EZBAKE_TEST_KILLS || 60);
const BUILD = ['build', '--no-check', '--quiet'];
const options = { env: FIXED_TIME };

function bulkyProject(settings = {}) {
  return makeProject(
    { paths: ['big.jar', 'code'], maintainer: 'Demo <demo@example.org>', ...settings },
    { 'big.jar': rawZip({ blob: { content: randomBytes(2 ** 21), method: 0 } }), 'code/n.clj': '' },
  );
}

/** Between the two, files change, come and go, and a file and a folder trade places. */
function useVariant(project, variant) {
  rmSync(join(project, 'config'), { recursive: true, force: true });
  const own = variant === 'one' ? ['config/b', 'config/c/d'] : ['config/b/e', 'config/c'];
  const paths = [...own, ...Array.from({ length: 20 }, (_, at) => `config/${at}/${variant}`)];
  writeFiles(project, Object.fromEntries(paths.map((path) => [path, variant])));
  writeFiles(project, { 'code/n.clj': variant, 'config/a.conf': `a: ${variant}` });
}

const packagesAmong = (hashes) => Object.entries(hashes).filter(([path]) => !/(^|\/)\.|^SHA256SUMS$/.test(path));

test(
  `${KILLS} kills at random moments lose nothing`,
  async () => {
    const project = bulkyProject();
    const [staging, output] = [join(project, 'target/staging'), join(project, 'output')];
    const good = [];
    let duration;
    for (const variant of ['one', 'two']) {
      useVariant(project, variant);
      duration = (await ezbakeOk(project, BUILD, options)).durationMs;
      good.push({ tree: hashesOf(staging), packages: hashesOf(output) });
    }

    const moments = fc.sample(fc.integer({ min: 150, max: 1000 }), { numRuns: 20 * KILLS, unbiased: true });
    let kills = 0;
    for (let round = 0; kills < KILLS; round++) {
      useVariant(project, readFileSync(join(staging, 'ext/config/a.conf'), 'utf8') === 'a: one' ? 'two' : 'one');
      const signal = round % 4 === 3 ? 'SIGINT' : 'SIGKILL';
      const run = execa(process.execPath, [bin, ...BUILD], { cwd: project, reject: false, ...options });
      // Chance seldom hits the instant in which the tree is updated, so some kills wait for it to be moved aside.
      const watcher = watch(join(project, 'target'));
      await Promise.race([run, round % 5 === 4 ? once(watcher, 'change') : sleep((duration * moments[round]) / 1000)]);
      run.kill(signal);
      watcher.close();
      const result = await run;
      if (result.signal === signal) kills++;
      else {
        expect([result.exitCode, result.stderr]).toEqual([0, '']);
        duration = result.durationMs;
      }

      // While it is updated the tree lies aside, and any command finishes that and puts it back.
      if (!existsSync(staging)) await ezbakeOk(project, ['inspect', '--from-stage']);
      expect(good.map(({ tree }) => tree)).toContainEqual(hashesOf(staging));
      expect(execaSync('git', ['status', '--porcelain'], { cwd: staging }).stdout).toBe('');
      expect(execaSync('git', ['fsck', '--no-dangling'], { cwd: staging }).stdout).toBe('');
      const present = packagesAmong(hashesOf(output));
      expect(present.map(([path]) => path)).toEqual(packagesAmong(good[0].packages).map(([path]) => path));
      for (const [path, hash] of present) expect(good.map(({ packages }) => packages[path])).toContain(hash);
      // While packages are being renamed the list is absent, never wrong.
      const sums = join(output, 'SHA256SUMS');
      if (existsSync(sums))
        expect(readFileSync(sums, 'utf8')).toBe(
          present
            .map(
              ([path, hash]) => `${hash}  ${path}
`,
            )
            .join(''),
        );
    }

    useVariant(project, 'one');
    await ezbakeOk(project, BUILD, options);
    expect({ tree: hashesOf(staging), packages: hashesOf(output) }).toEqual(good[0]);
    expect(
      readdirSync(join(project, 'target/.ezbake'), { recursive: true }).filter(
        (path) => !/^(facts|cache|clock)/.test(path),
      ),
    ).toEqual(['lock']);
  },
  KILLS * 20_000,
);

test('runs at once take turns, and each packages its own settings', async () => {
  const project = bulkyProject({ targets: ['tar'] });
  const versions = ['1', '2', '3', '4'];
  const runs = await Promise.all(
    versions.map((version) => ezbakeOk(project, [...BUILD, '--json', '--set', `version=${version}`], options)),
  );
  const sums = readFileSync(join(project, 'output/SHA256SUMS'), 'utf8');
  runs.forEach(({ stdout }, index) => {
    const { version, packages } = JSON.parse(stdout);
    expect(version).toBe(versions[index]);
    expect(sums).toContain(`${sha256(readFileSync(packages[0].path))}  tar/demo-${version}.tar.gz`);
  });
  expect(execaSync('git', ['status', '--porcelain'], { cwd: join(project, 'target/staging') }).stdout).toBe('');
});

test('a failing hook leaves the last packages whole', async () => {
  const project = bulkyProject();
  await ezbakeOk(project, BUILD, options);
  const before = hashesOf(join(project, 'output'));
  const { exitCode, stderr } = await ezbake(project, [...BUILD, '--set', 'hooks.redhat.install=["exit 3"]'], options);
  expect([exitCode, stderr, hashesOf(join(project, 'output'))]).toEqual([
    1,
    expect.stringMatching(/install hook/),
    before,
  ]);
});
