import { createHash } from 'node:crypto';
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildPackages, selectTargets, validateTargets } from '../../src/package/build.js';
import { FAMILIES, HOOK_KEYS } from '../../src/project/schema/hooks.js';
import { openStagedTree } from '../../src/stage/staged-tree.js';
import { sha256 } from '../../src/support/hash.js';
import { silentReporter } from '../../src/support/reporter.js';
import { scratch } from './scratch.js';
import { settingsOf, TIME } from './settings.js';

const SCRIPT = '#!/bin/sh\nset -e\n';
const SMALL_SERVICE = {
  'demo.jar': 'a jar',
  'install.sh': SCRIPT,
  'ext/config/conf.d/web.conf': 'port: 8080\n',
  'ext/debian/default': 'A=1\n',
  'ext/debian/demo.init': SCRIPT,
  'ext/debian/demo.service': '[Service]\n',
  'ext/debian/postinst': `${SCRIPT}# postinst\n`,
  'ext/redhat/default': 'A=1\n',
  'ext/redhat/demo.init': SCRIPT,
  'ext/redhat/demo.service': '[Service]\n',
  'ext/redhat/post': '# post\n',
};

/** A small staged tree, written directly. Each family's `hooks` are taken to stand on line 7 of ezbake.yaml. */
export function smallTree({ settings = {}, files = {}, links = {}, hooks = {}, needs = {} } = {}) {
  const blocks = (lines) => (lines ? [{ file: 'ezbake.yaml', line: 7, lines }] : []);
  const hooksOf = (family) => Object.fromEntries(HOOK_KEYS.map((key) => [key, blocks(hooks[family]?.[key])]));
  const manifest = {
    format: 1,
    time: TIME,
    projectFile: 'ezbake.yaml',
    settings: settingsOf(settings),
    origins: {},
    hooks: Object.fromEntries(FAMILIES.map((family) => [family, hooksOf(family)])),
    jars: [],
    services: [],
    extras: [],
    files: {},
    ...needs,
  };
  const folder = scratch({ ...SMALL_SERVICE, ...files, 'ezbake.json': JSON.stringify(manifest) });
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(target, join(folder, path));
  }
  return openStagedTree(folder);
}

/** Validates and builds. The result also has `paths`: each target's first package. */
export async function buildTree(tree, requested, options = {}) {
  const { env = { PATH: process.env.PATH }, output = join(scratch(), 'output') } = options;
  const project = { file: 'ezbake.yaml', origins: {}, settings: tree.manifest.settings };
  const targets = selectTargets({ project, requested, env });
  const defaults = { targets, output, env, scratch: scratch(), installHooks: true, reporter: silentReporter };
  const packaging = { ...defaults, peVersion: env.PE_VER, ...options };
  validateTargets({ ...packaging, project, service: tree.service, options: packaging });
  const result = await buildPackages(tree, packaging);
  const paths = Object.fromEntries(result.packages.toReversed().map(({ target, path }) => [target, path]));
  return { ...result, output, paths };
}

/** Bytes that compress to about half, the same for the same seed. */
export function noise(length, seed = 'noise') {
  const random = createHash('shake256', { outputLength: Math.ceil(length / 2) }).update(seed);
  return Buffer.from(random.digest('hex')).subarray(0, length);
}

const LONG = 'long-'.repeat(30);

/** With long and non-ASCII paths, links, an empty file and folder, a trigger and termini. */
export function awkwardTree(settings = {}) {
  return smallTree({
    settings: { vars: { 'bootstrap-source': 'services-d' }, ...settings },
    files: {
      'demo.jar': noise(2_500_000),
      'ext/config/conf.d/empty.conf': '',
      'ext/config/deep/er/naïve café 日本.conf': 'a: 1\n',
      'ext/system-config/\u{1F600}': 'sorts after the next in bytes, and before it in UTF-16',
      'ext/system-config/\uFF21': 'a full-width A',
      'ext/system-config/back\\slash': 'b',
      [`ext/docs/demo/${LONG}/${LONG}/é${LONG}.md`]: 'long\n',
      'ext/bin/tool': '#!/bin/sh\n',
      'ext/redhat/triggerin/other': 'echo triggered\n',
      'ext/debian/triggers': 'interest-noawait other\n',
      'puppet/indirector/demo.rb': '# terminus\n',
    },
    links: { 'ext/docs/demo/short': `${LONG}/${LONG}/é${LONG}.md`, 'ext/config/web': 'conf.d/web.conf' },
  });
}

/** A view's files in a form that can be compared: the content too, and nothing of where it came from. */
export function comparable({ files }) {
  return files.map(({ path, type, mode, owner, group, size, target, config = false, read }) => {
    return { path, type, mode, owner, group, size, target, config, content: read && sha256(read()) };
  });
}
