import { errorIf, inSettings, inSource } from '../finding.js';
import { neededBy } from '../link/needed-by.js';
import { nodeLinks } from '../link/node.js';
import type { Rule } from '../subject.js';

export const missingModule: Rule = {
  name: 'missing-module',
  topic: 'program',
  once: true,
  *check(subject) {
    const { tree, deployment, launch } = subject;
    const { missing, hooked } = nodeLinks(subject);
    // A hook may install or build modules, and distributions package them as node-NAME.
    const suppliedElsewhere =
      hooked ||
      launch.environment.has('NODE_PATH') ||
      deployment.hooksMention(/\b(p?npm|npx|yarn|node_modules|node(js)?-\w+)\b/);
    const reported = new Set<string>();
    for (const { specifier, path, chain, line } of missing) {
      const isPath = chain.length === 0 || /^[./]/.test(specifier);
      const identity = isPath ? path : specifier;
      // The host may well have a file outside the service's folders.
      if (reported.has(identity) || (isPath && !deployment.isInOwnFolders(path))) continue;
      reported.add(identity);
      yield {
        severity: errorIf(!suppliedElsewhere && deployment.controls(path)),
        ...(chain.length > 0 ? inSource(tree, { file: chain.at(-1), line }) : inSettings(tree, 'vars.command')),
        cause: `${chain.at(-1) ?? 'vars.command'} loads "${specifier}", which is not shipped${neededBy(chain)}`,
        fix: isPath
          ? 'Correct the path, or build that file before staging.'
          : 'List the package under "dependencies" in package.json, not "devDependencies", and install it before staging.',
      };
    }
  },
};
