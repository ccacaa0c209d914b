import { constants } from 'node:buffer';
import { renderHandlebars } from '../../src/formats/handlebars.js';
import { readHocon } from '../../src/formats/hocon/hocon.js';
import { config } from '../../src/index.js';
import { inFile } from '../../src/support/errors.js';
import { scratch } from '../support/scratch.js';

const HEAD = 'name: demo\nversion: 1.0.0\n';
const load = (files, options = {}) => config({ project: scratch(files), env: {}, ...options });

test('field fault, "null and ~ vanish from a list of arguments": they are text', async () => {
  const words = ['a', 'null', '~', 'NULL'];
  const keys = ['command', 'windows-command', 'reload-command', 'java-args', 'java-args-cli', 'tk-args'];
  const yaml = `${HEAD}prebuild: [${words}]\nvars:\n${keys.map((key) => `  ${key}: [${words}]\n`).join('')}`;
  expect(await load({ 'ezbake.yaml': yaml })).toMatchObject({
    prebuild: words,
    vars: Object.fromEntries(keys.map((key) => [key, words])),
  });
  const { vars } = await load(
    { 'ezbake.yaml': `${HEAD}vars: {user: null, start-after: [~], env: {A: !!str null}}` },
    { set: [`vars.tk-args=[${words}]`] },
  );
  expect(vars).toMatchObject({ 'tk-args': words, user: 'demo', 'start-after': [], env: { A: 'null' } });
});

describe('field fault, "one Latin-1 byte garbles a UTF-8 project.clj"', () => {
  const mixed = (text) => Buffer.concat([Buffer.from(`${text}\n;; Zürich\n;; caf`), Buffer.from([0xe9])]);
  const project = (keys) => `(defproject demo "1.0.0" ${keys})`;

  test.each([
    ['project.clj', { 'project.clj': mixed(project('')) }],
    ['profiles.clj', { 'project.clj': project(''), 'profiles.clj': mixed('{}') }],
    [
      'parent.clj',
      { 'project.clj': project(':parent-project {:path "parent.clj"}'), 'parent.clj': mixed(project('')) },
    ],
    ['about', { 'project.clj': project(':description ~(slurp "about")'), about: mixed('') }],
  ])('%s is refused, with the line', (file, files) =>
    expect(load(files)).rejects.toMatchObject({ file, line: 3, reason: expect.stringContaining('in part UTF-8') }),
  );

  test('a file that is all Latin-1 is read', async () => {
    const { description } = await load({ 'project.clj': Buffer.from(project(':description "Zürich"'), 'latin1') });
    expect(description).toBe('Zürich');
  });
});

describe('field fault, "a comment in ezbake.json is reported as an unknown key"', () => {
  test.each([
    '{"name": "demo",\n // the service\n "version": "1.0.0"}',
    '{"name": "demo",\n "version": /* for now */ "1.0.0"}',
    '{"name": "demo",\n "version": "1.0.0"}// the end',
  ])('the message names the cause in %j', (text) =>
    expect(load({ 'ezbake.json': text })).rejects.toThrow(/^ezbake.json:2: \/[/*] starts a comment/),
  );

  test('slashes in a string are none', async () => {
    const description = 'a \\" // b /* c';
    const text = JSON.stringify({ name: 'demo', version: '1', url: 'https://example.org', description });
    expect((await load({ 'ezbake.json': text })).description).toBe(description);
  });

  test("YAML gets advice on JavaScript's comments too", () =>
    expect(load({ 'ezbake.yaml': `${HEAD}// user: x\n` })).rejects.toThrow('looks like a comment'));
});

describe('field fault, "a limit is not stated"', () => {
  test('text that Node cannot hold names its file and the limit', () => {
    const read = () => 'a'.repeat(constants.MAX_STRING_LENGTH + 1);
    expect(() => inFile('big.conf', '', read)).toThrow(/^big.conf: the text is longer than Node's limit of \d+ MiB/);
  });

  test('HOCON substitutions', () => {
    const chain = Array.from({ length: 700 }, (_, n) => `a${n}: \${a${n + 1}}\n`).join('');
    expect(() => readHocon(`${chain}a700: 1`)).toThrow('more than 600 substitutions');
  });

  test('a template that repeats', () => {
    const template = {
      file: 'a.hbs',
      text: '{{#each all}}{{#each @root.all}}{{/each}}x{{#each @root.all}}x{{/each}}{{/each}}',
    };
    expect(() => renderHandlebars(template, { all: Array(500).fill(1) }, {}, () => undefined)).toThrow(
      '200000 loop turns',
    );
  });
});

describe('a project file as people paste and save it', () => {
  test.each([
    [{ 'ezbake.yaml': `\`\`\`yaml\n${HEAD}\`\`\`\n` }, /^ezbake.yaml:1: .*Markdown code fence/],
    [{ 'ezbake.yaml': `${HEAD}vendor:\u00a0Example\nlicense: MIT\n` }, /^ezbake.yaml:3: .*no-break space/],
    [{ 'ezbake.yaml.txt': HEAD }, /Rename ezbake.yaml.txt/],
  ])('%j is refused with the cause', (files, message) => expect(load(files)).rejects.toThrow(message));

  test('a whole number may end in .0, but 1.000 is ambiguous', async () => {
    const timeout = (text) =>
      load({ 'ezbake.json': `{"name": "a", "version": "1", "vars": {"start-timeout": ${text}}}` });
    expect((await timeout('1200.0')).vars['start-timeout']).toBe(1200);
    await expect(timeout('1.000')).rejects.toThrow('must be a whole number');
  });
});
