import { parseFileMode } from '../../project/schema/values.js';
import { readStagedFile } from '../../stage/staged-tree.js';
import { lineAt } from '../../support/text.js';
import { inSource } from '../finding.js';
import type { Rule } from '../subject.js';

const MAX_KEY_FILE_SIZE = 1024 * 1024;
const CONFIG = /^ext\/(docker\/|windows\/)?config\//;
const OTHER_OWN_FILES = /^ext\/((windows\/)?system-config|project-files|docs|bin|cli|cli_defaults)\//;
const KEY_FILE = /^(lib|puppet)\/.*(\.pem|\.key|\/id_\w+)$/;
/** Libraries ship their tests' keys, which guard nothing. For that reason jars are not searched at all. */
const TEST_DATA = /\/(tests?|fixtures|examples?)\//;
/** A header with a body, so that code which only names one does not match. In JSON, lines end in `\n`. */
const UNENCRYPTED_KEY = /-----BEGIN (?:RSA |DSA |EC |OPENSSH )?PRIVATE KEY-----(?:\s|\\[rn]){1,80}[A-Za-z0-9+/]{40}/;

export const privateKey: Rule = {
  name: 'private-key',
  topic: 'any',
  once: true,
  *check({ tree }) {
    for (const { path, kind, size } of tree.files) {
      const searched =
        CONFIG.test(path) || OTHER_OWN_FILES.test(path) || (KEY_FILE.test(path) && !TEST_DATA.test(path));
      if (!searched || kind === 'link' || size > MAX_KEY_FILE_SIZE) continue;
      const extra = tree.manifest.extras.find((each) => each.path === path);
      if (extra && (!extra.install || (parseFileMode(extra.install.mode ?? '644') & 0o004) === 0)) continue;
      const text = readStagedFile(tree, path).toString('latin1');
      const offset = text.search(UNENCRYPTED_KEY);
      if (offset === -1) continue;
      yield {
        severity: 'warning',
        ...inSource(tree, { file: path, line: lineAt(text, offset) }),
        cause: CONFIG.test(path)
          ? 'this private key is world-readable in the staged tree and the package, and every host gets the same one'
          : 'this private key is installed world-readable',
        fix: 'Make the key on the host, as in a postinst-install hook. If it must ship, use project-files with mode 0600.',
      };
    }
  },
};
