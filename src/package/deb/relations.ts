import type { HookBlock } from '../../compose/composition.js';
import { parseDebRelations, type DebField } from '../../formats/deb/relations.js';
import type { Replaced } from '../linux-packages.js';
import { parseBlocks } from '../platforms/requirements.js';

export function debRelations(blocks: readonly HookBlock[], field?: DebField): string {
  return [...new Set(parseBlocks(blocks, (line) => parseDebRelations(line, field)))].join(', ');
}

export function debReplaces(replaced: Replaced): string {
  return replaced
    .flatMap(({ package: name, version }) => {
      // To dpkg, 1.2-1 is above 1.2, but every revision of 1.2 is below 1.2+.
      const limit = version.includes('-') ? `<= ${version}` : `<< ${version}+`;
      return parseDebRelations(version === '' ? name : `${name} (${limit})`);
    })
    .join(', ');
}
