import * as z from 'zod';
import { line, packageName } from './values.js';

export const platforms = z.record(
  packageName,
  z.strictObject({
    like: line.optional().describe('The row that a new platform starts from.'),
    format: z.enum(['deb', 'rpm']).optional().describe('The package format.'),
    init: z.enum(['systemd', 'sysv', 'both']).optional().describe('The init system.'),
    dist: z
      .string()
      .regex(/^([A-Za-z0-9]+([._+~][A-Za-z0-9]+)*)?$/, 'must be letters and digits, joined by ".", "_", "+" or "~"')
      .optional()
      .describe('The tag that follows the release, such as `el9`; empty for none.'),
    image: line.optional().describe('The container image in which `test` tries the package.'),
    java: z.array(line).optional().describe('Java packages, of which any one will do; `[]` for none.'),
    node: z.array(line).optional().describe('The same for Node, where that runs the service.'),
    dependencies: z.array(line).optional().describe("More packages to depend on, in the format's own syntax."),
  }),
);
