// What release scripts written for lein-ezbake read, as Ruby reads it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { rubyLiteral } from '../../../src/formats/quote/ruby.js';
import { ezbakeOk } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';

const ruby = async (program, options) =>
  JSON.parse((await execa('ruby', ['-w', '-rjson', '-'], { input: program, ...options })).stdout);

test('any text stays text in a Ruby literal', async () => {
  const piece = fc.oneof(
    fc.constantFrom('#{1}', '#$0', '#@a', '\\', '"', "'", '\n', '\0'),
    fc.string({ unit: 'binary' }),
  );
  const texts = fc.sample(
    fc.array(piece).map((pieces) => pieces.join('')),
    500,
  );
  const data = texts.map((text) => ({ [text]: [text, 1, true, null] }));
  expect(await ruby(`puts JSON.generate(${rubyLiteral(data)})`, { env: { LC_ALL: 'C' } })).toEqual(data);
});

test.each([
  ['9.0.0', '9.0.0', /^1$/],
  ['9.0.0-beta2', '9.0.0~beta2', /^1$/],
  ['9.1.0-SNAPSHOT', '9.1.0', /^0\.1SNAPSHOT\.\d{4}\.\d\d\.\d\dT\d{4}$/],
])("ezbake.rb gives the version and release in the names of %s's packages", async (declared, version, release) => {
  const folder = scratch({
    'project.clj': `(defproject demo "${declared}" :repositories ^:replace []
      :lein-ezbake {:output-layout :lein-ezbake
                    :vars {:package-name "renamed" :repo-target "main9" :java-args "-Dx=#{raise}"}})`,
  });
  const env = { MOCK: 'pl-fedora-44-x86_64', COW: 'base-debian13-i386.cow' };
  await ezbakeOk(folder, ['with-profile', 'user,ezbake,provided', 'local-build', '--offline', '--no-check'], { env });
  const { config, files } = await ruby(
    `load 'target/staging/ezbake.rb'
     puts JSON.generate(config: EZBake::Config, files: Dir.glob("output/**/*#{EZBake::Config.fetch(:version)}-*"))`,
    { cwd: folder },
  );
  expect(config).toMatchObject({ project: 'demo', package_name: 'renamed', java_args: '-Dx=#{raise}', version });
  expect(config.release).toMatch(release);
  expect(files.sort()).toEqual([
    `output/deb/debian13/main9/renamed_${version}-${config.release}+debian13_all.deb`,
    `output/fedora/44/main9/x86_64/renamed-${version}-${config.release}.fc44.noarch.rpm`,
  ]);
});

test('the default layout has no ezbake.rb', async () => {
  const folder = scratch({ 'project.clj': '(defproject demo "1.0.0" :repositories ^:replace [])' });
  await ezbakeOk(folder, ['stage', '--offline']);
  expect(['ezbake.json', 'ezbake.rb'].map((name) => existsSync(join(folder, 'target/staging', name)))).toEqual([
    true,
    false,
  ]);
});
