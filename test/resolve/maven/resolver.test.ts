import { createHash } from 'node:crypto';
import { join } from 'node:path';
import fc from 'fast-check';
import { mutations } from '../../support/fuzz.js';
import { failureOf, pom, repository, resolveFrom, resolveIn } from '../../support/maven.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { scenarios } from './scenarios.js';

test.each(Object.entries(scenarios))('%s', async (_, { releases, dependencies, expected, ...settings }) => {
  expect((await resolveFrom(releases, dependencies, settings)).names.join(' ')).toBe(expected);
});

test('records each artifact, with licences from its parent', async () => {
  const xml = '<licenses><license><name>The ${kind}\n  License</name></license></licenses>';
  const root = repository({
    'top:1': { packaging: 'pom', properties: { kind: 'MIT' }, xml },
    'a:1': { parent: 'top:1', jar: 'abc' },
  });
  const { artifacts } = await resolveIn(scratch(), { repositories: [root], dependencies: ['g:a:1'] });
  const sha256 = createHash('sha256').update('abc').digest('hex');
  expect(artifacts).toEqual([
    {
      id: 'g:a',
      kind: 'maven',
      name: 'a',
      group: 'g',
      version: '1',
      direct: true,
      sha256,
      size: 3,
      licenses: [{ name: 'The MIT License' }],
      roots: [join(root, 'g/a/1/a-1.jar')],
    },
  ]);
});

test('the tree shows what lost and what was asked for', async () => {
  const releases = { 'a:1': ['x:2', 'y:1', 'z:[1,)'], 'x:1': ['z:1'], 'y:2': [], 'z:1': [] };
  const { tree } = await resolveFrom(releases, ['g:a:1', 'g:x:1'], { 'managed-dependencies': ['g:y:2'] });
  expect(tree).toEqual([
    {
      id: 'g:a',
      version: '1',
      setting: 'dependencies.0',
      children: [
        { id: 'g:x', version: '2', lostTo: '1', children: [] },
        { id: 'g:y', version: '2', requested: '1', children: [] },
        { id: 'g:z', version: '1', requested: '[1,)', children: [] },
      ],
    },
    { id: 'g:x', version: '1', setting: 'dependencies.1', children: [{ id: 'g:z', version: '1', children: [] }] },
  ]);
});

test('the project can import a BOM, below its own managed versions', async () => {
  const releases = {
    'bom:1': { packaging: 'pom', managed: ['a:1', 'x:2', 'y:2'] },
    'a:1': ['x:1', 'y:1'],
    'x:2': [],
    'y:3': [],
  };
  const managed = [{ maven: 'g:bom:1', scope: 'import' }, 'g:y:3'];
  expect((await resolveFrom(releases, ['g:a'], { 'managed-dependencies': managed })).names).toEqual([
    'a:1',
    'x:2',
    'y:3',
  ]);
});

test("POM profiles follow the service's Java", async () => {
  const releases = { 'a:1': { profiles: [{ when: '<jdk>1.8</jdk>', needs: ['old:1'] }] }, 'old:1': [] };
  expect((await resolveFrom(releases, ['g:a:1'], { vars: { 'java-versions': ['8'] } })).names).toEqual([
    'a:1',
    'old:1',
  ]);
});

test('RELEASE and LATEST take the highest version', async () => {
  const releases = { 'a:1': [], 'a:2': [], 'a:3-SNAPSHOT': [], 'b:1': [], 'b:2': [] };
  expect((await resolveFrom(releases, ['g:a:RELEASE', 'g:b:LATEST'])).names).toEqual(['a:2', 'b:2']);
});

test('a dependency that a range displaces is still direct', async () => {
  const { artifacts } = await resolveFrom({ 'a:1': ['x:[2]'], 'x:1': [], 'x:2': [] }, ['g:x:1', 'g:a:1']);
  expect(artifacts.find(({ id }) => id === 'g:x')).toMatchObject({ version: '2', direct: true });
});

test('warns of what may surprise, and never takes a file by systemPath', async () => {
  const releases = {
    'a:1': [{ id: 'tools:1', scope: 'system', systemPath: process.execPath }, 'bare:1'],
    'bare:1': { pom: false },
    'docs:1': { files: ['.zip'] },
  };
  const { names, warnings } = await resolveFrom(releases, [
    { maven: 'g:a:1', scope: 'test' },
    { maven: 'g:docs:1', extension: 'zip' },
  ]);
  expect(names).toEqual(['a:1', 'bare:1']);
  expect(warnings).toEqual(
    [/g:a:1 > g:tools:1 .*scope system/, /g:bare:1 has no POM/, /g:a:1 has scope test/, /g:docs:1@zip is no jar/].map(
      (text) => expect.stringMatching(text),
    ),
  );
});

test('an exec service takes the archives that it names', async () => {
  const settings = { runtime: 'exec', vars: { command: ['run'] } };
  const { artifacts } = await resolveFrom(
    { 'app:1': { files: ['.tgz'] } },
    [{ maven: 'g:app:1', extension: 'tgz' }],
    settings,
  );
  expect(artifacts).toMatchObject([{ id: 'g:app@tgz', extension: 'tgz' }]);
});

describe('POMs as people save them', () => {
  const text = `<?xml version="1.0" encoding="ISO-8859-1"?>\n${pom('a:1', {
    needs: ['\n\t x \n: 1\n'],
    xml: '<name>S&oslash;ren</name><licenses><license><name>Libre à tous</name></license></licenses>',
  })}`;
  test.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['CRLF, trailing spaces and a first empty line', `\n${text}`.replaceAll('\n', ' \r\n').trimEnd()],
  ])('with %s', async (_, content) => {
    const { names, artifacts } = await resolveFrom({ 'a:1': { pom: content }, 'x:1': [] }, ['g:a:1']);
    expect([names, artifacts[0].licenses]).toEqual([['a:1', 'x:1'], [{ name: 'Libre à tous' }]]);
  });
});

describe('failures', () => {
  test('a missing dependency shows its line, the chain, the places and the versions that exist', async () => {
    const xml = '<repositories><repository><url>https://repo.example.org/m2</url></repository></repositories>';
    const root = repository({ 'a:1': { needs: ['b:1'], xml }, 'b:1': ['x:3', 'y:1'], 'x:1': [], 'x:2': [] });
    const origins = { 'dependencies.0': [{ file: 'ezbake.yaml', line: 7 }] };
    const settings = { repositories: [root, join(root, 'typo')], dependencies: ['g:a:1'] };
    expect((await failureOf(resolveIn(scratch(), settings, { origins }))).message.split('\n')).toEqual([
      'ezbake.yaml:7: g:x:3 was not found',
      '  Needed by: demo > g:a:1 > g:b:1 > g:x:3',
      '  Looked for:',
      `    ${root}/g/x/3/x-3.jar`,
      `    ${root}/typo/g/x/3/x-3.jar (the repository does not exist)`,
      '  Versions that exist: 1, 2',
      '  Not searched, though those POMs name them: https://repo.example.org/m2',
      '  Also unresolved: g:y:1',
      expect.stringMatching(/^ {2}Fix: /),
    ]);
  });

  const importing = (id) => ({ packaging: 'pom', managed: [{ id, type: 'pom', scope: 'import' }] });
  const doubling = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`p${n}`, `\${p${n + 1}}\${p${n + 1}}`]));
  test.each([
    [
      'a broken POM',
      { 'a:1': { pom: '<project>\n<a>\n</project>' } },
      /a-1\.pom:3: <\/project> does not close <a>[^]*Needed by: demo > g:a:1/,
    ],
    ['a page that is no POM', { 'a:1': { pom: '<html/>' } }, /a-1\.pom:1: it is no POM/],
    ['a missing parent', { 'a:1': { parent: 'top:1' } }, /g:top:1, the parent of g:a:1, was not found[^]*top-1\.pom/],
    ['a missing BOM', { 'a:1': importing('bom:1') }, /g:bom:1, an import of g:a:1, was not found/],
    [
      'parents in a loop',
      { 'a:1': { parent: 'p:1' }, 'p:1': { parent: 'q:1' }, 'q:1': { parent: 'p:1' } },
      /loop: g:a:1 > g:p:1 > g:q:1 > g:p:1/,
    ],
    ['imports in a loop', { 'a:1': ['p:1', 'q:1'], 'p:1': importing('q:1'), 'q:1': importing('p:1') }, /form a loop/],
    [
      'relocations in a loop',
      { 'a:1': { relocation: 'b:' }, 'b:1': { relocation: 'a:' } },
      /g:a is relocated more than 16 times/,
    ],
    [
      'properties in a loop',
      { 'a:1': { properties: { v: '${w}', w: '${v}' }, needs: ['x:${v}'] } },
      /\$\{v\} is defined by itself/,
    ],
    ['properties that swell', { 'a:1': { properties: doubling, needs: ['x:${p0}'] } }, /grows past/],
    ['an unknown property', { 'a:1': ['x:${env.PATH}'] }, /"\$\{env\.PATH\}" is not a version[^]*managed-dependencies/],
    ['no version', { 'a:1': ['x:'] }, /g:x cannot be looked for: it has no version/],
    ['a malformed range', { 'a:1': ['x:[1,2'] }, /\[1,2, is not a range/],
    ['an empty range', { 'a:1': ['x:[5,)'], 'x:1': [] }, /g:x:\[5,\) was not found[^]*Versions that exist: 1/],
    [
      'ranges that do not meet',
      { 'a:1': ['x:[1]', 'b:1'], 'b:1': ['x:[2,)'], 'x:1': [], 'x:2': [] },
      /no version of g:x[^]*g:a:1 > g:x:\[1\]\n.*g:a:1 > g:b:1 > g:x:\[2,\)/,
    ],
  ])('%s', async (_, releases, message) => {
    expect(await failureOf(resolveFrom(releases, ['g:a:1']))).toMatchObject({
      name: 'EzbakeError',
      message: expect.stringMatching(message),
    });
  });

  test('a dependency without a managed version', async () => {
    await expect(resolveFrom({}, ['g:a'])).rejects.toThrow(/g:a has no version/);
  });

  test.each([
    { needs: ['..:x:1'] },
    { needs: ['g:..:1'] },
    { needs: ['g:../../x:1'] },
    { needs: ['/tmp:x:[1,)'] },
    { needs: ['x:..'] },
    { needs: ['x:1/../../..'] },
    { needs: ['x:1\\..'] },
    { needs: [{ id: 'x:1', classifier: '/../../y' }] },
    { needs: [{ id: 'x:1', type: 'jar/../../y' }] },
    { parent: 'g:top:../..' },
    { relocation: '..:x:1' },
  ])('coordinates cannot leave the repository: %j', async (release) => {
    await expect(resolveFrom({ 'a:1': release }, ['g:a:1'])).rejects.toThrow(/cannot be looked for: ".*" is not a/);
  });

  test('a damaged POM gives a result or a message', async () => {
    const root = repository({ 'a:1': [], 'top:1': { packaging: 'pom' }, 'x:1': [] });
    const project = scratch();
    const sample = pom('a:1', {
      parent: 'top:1',
      properties: { v: '[1,2)' },
      managed: ['x:${v}'],
      profiles: [{ when: '<jdk>[9,)</jdk>', needs: ['x:'] }],
    });
    const check = async (bytes) => {
      writeFiles(root, { 'g/a/1/a-1.pom': bytes });
      await resolveIn(project, { repositories: [root], dependencies: ['g:a:1'] }).catch((error) =>
        expect(error.name).toBe('EzbakeError'),
      );
    };
    await fc.assert(fc.asyncProperty(mutations(sample), check), { numRuns: 300 });
  });
});
