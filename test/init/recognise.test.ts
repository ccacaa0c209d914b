import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { recognise } from '../../src/init/recognise.js';
import { initProject } from '../../src/project/init/init.js';
import { silentReporter } from '../../src/support/reporter.js';
import { elf, pe } from '../support/binaries.js';
import { composed } from '../support/composed.js';
import { defproject } from '../support/lein-project.js';
import { jarOf, pom } from '../support/maven.js';
import { scratch } from '../support/scratch.js';

async function init(files, options = {}) {
  const folder = scratch(files);
  const result = await initProject({ folder, env: {}, reporter: silentReporter, recognise, ...options });
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  return { ...result, read, said: result.inferred.join('\n'), compose: () => composed(folder) };
}

const jar = (manifest, more) => jarOf({ 'META-INF/MANIFEST.MF': `${manifest}\n`, 'A.class': '', ...more });
const MAIN_METHOD = '\x01\x00\x04main\x01\x00\x16([Ljava/lang/String;)V';

test('a jar with lib/', async () => {
  const result = await init({ 'Order_Desk-2.10.jar': jar('Main-Class: a.Main'), 'lib/x.jar': jar('') });
  expect(result.read('ezbake.yaml')).toBe(`name: order-desk
version: "2.10"
description: The order-desk service
layout: fhs
runtime: jar
dependencies:
  - {path: Order_Desk-2.10.jar}
  - {path: lib/*.jar}
`);
  expect(result.said).toContain('It starts a.Main');
  expect(result.read('.gitignore')).toBe('/target/\n/output/\n');
  expect((await result.compose()).jar).toMatchObject({ mainClass: 'a.Main', artifacts: { length: 2 } });
});

test('a jar whose manifest names no class', async () => {
  const result = await init({ 'shop.jar': jar('', { 'a/Serve.class': MAIN_METHOD }) });
  expect((await result.compose()).jar.mainClass).toBe('a.Serve');
});

test('a Maven project of several modules, before and after it is built', async () => {
  const sources = {
    'pom.xml': pom('all:3.1', {
      packaging: 'pom',
      xml: '<modules><module>core</module><module>shop</module></modules>',
    }),
    'core/pom.xml': pom('core:', { parent: 'all:3.1' }),
    'shop/pom.xml': pom('shop:', { parent: 'all:3.1', xml: '<description>Sells\n things</description>' }),
    'shop/src/main/java/a/Shop.java': 'class Shop { public static void main(String[] args) {} }',
    'package.json': '{}',
  };
  expect((await init(sources)).said).toMatch(/^shop\/pom.xml is a Maven project[^]*starts a.Shop[^]*run "mvn package"/);
  const built = { ...sources, 'shop/target/shop-3.1.jar': jar('', { 'a/Shop.class': MAIN_METHOD }) };
  expect(await (await init(built, { repositories: ['/srv/m2'] })).compose()).toMatchObject({
    settings: { name: 'shop', version: '3.1', description: 'Sells things', repositories: ['/srv/m2'] },
    jar: { mainClass: 'a.Shop' },
  });
});

test.each([
  [{ main: 'src/app' }, ['lib/api/src/app.js']],
  [{ bin: './src/app.js' }, ['lib/api/src/app.js']],
  [
    { scripts: { start: 'PORT=80 node -r ./hook.js src/app --config=config/a.yml' } },
    ['-r', './hook.js', 'lib/api/src/app.js', '--config={{paths.config}}/a.yml'],
  ],
  [{ scripts: { start: 'nodemon src/app.js' }, main: 'hook.js' }, ['lib/api/hook.js']],
  [
    { scripts: { start: 'serve -c ./config/a.yml src/' }, dependencies: { web: '1' } },
    ['lib/api/node_modules/web/cli.js', '-c', '{{paths.config}}/a.yml', '{{paths.app}}/lib/api/src/'],
  ],
  [{ main: 'index.js', dependencies: { web: '1' } }, ['lib/api/node_modules/web/cli.js']],
  [{ main: 'dist/app.js', files: ['src'], scripts: { start: 'node hook.js' } }, ['lib/api/hook.js']],
])('an npm package with %j', async (fields, words) => {
  const result = await init({
    'package.json': JSON.stringify({ name: '@shop/api', version: '1.2.0-rc.1', ...fields }),
    'node_modules/web/package.json': JSON.stringify({ bin: { serve: 'cli.js' } }),
    ...Object.fromEntries(
      ['src/app.js', 'hook.js', 'config/a.yml', 'node_modules/web/cli.js'].map((path) => [path, '']),
    ),
  });
  const { settings, lib } = await result.compose();
  expect(settings).toMatchObject({ name: 'api', version: '1.2.0-rc.1', vars: { command: ['node', ...words] } });
  expect(lib).toContain(words.find((word) => word.startsWith('lib/')).slice('lib/'.length));
});

test.each([
  [{ caddy: elf('amd64'), 'main.go': '' }, [['amd64', ['caddy/caddy']]]],
  [
    { 'dist/web_linux_amd64': elf('amd64'), 'dist/web_linux_arm64': elf('arm64') },
    [
      ['amd64', ['web/web']],
      ['arm64', ['web/web']],
    ],
  ],
  [
    { 'bin/web': elf('arm64', ['libx.so']), 'lib/libx.so': elf('arm64') },
    [['arm64', ['web/.gitignore', 'web/bin/web', 'web/lib/libx.so']]],
  ],
  [{ 'web.exe': pe('amd64') }, [['all', ['web/web.exe']]]],
])('native program %#', async (files, expected) => {
  const { cpus, settings, warnings } = await (await init(files)).compose();
  expect(warnings).toEqual([]);
  expect(cpus.map(({ cpu, lib }) => [cpu, lib])).toEqual(expected);
  expect(cpus[0].lib).toContain(settings.vars.command[0].slice('lib/'.length));
});

test('a project.clj is converted, and .gitignore gains only what it lacks', async () => {
  const result = await init({ 'project.clj': defproject(''), '.gitignore': '*.log\r\ntarget' });
  expect(result).toMatchObject({ written: ['ezbake.yaml'], updated: ['.gitignore'], kept: [] });
  expect(result.read('.gitignore')).toBe('*.log\r\ntarget\r\n/output/\r\n');
});

test('a folder of other things gets the starter', async () => {
  expect((await init({ 'README.md': '', 'run.sh': '#!/bin/sh\n' })).written).toContain('service/serve.sh');
});
