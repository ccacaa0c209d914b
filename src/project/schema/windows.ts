import * as z from 'zod';
import { line } from './values.js';

export const windows = z.strictObject({
  account: line.optional().describe('The account that the service runs as. Default: its own, `NT SERVICE\\<name>`.'),
  'display-name': line.optional().describe('The name in the list of services. Default: the project name.'),
  'start-type': z
    .enum(['auto', 'delayed-auto', 'manual', 'disabled'])
    .default('auto')
    .describe('When Windows starts it.'),
  'start-after': z
    .array(line.regex(/^[^/\\]+$/, "must be a Windows service's name"))
    .optional()
    .describe('Windows services that start first.'),
  'msi-version': z
    .string()
    .regex(/^\d+\.\d+\.\d+$/, 'must be three numbers, such as 26.1.0')
    .optional()
    .describe("The MSI's version, at most 255.255.65535. Default: the first three numbers of `version`."),
});
