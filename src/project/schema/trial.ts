import * as z from 'zod';
import { text, wholeNumber } from './values.js';

export const trial = z.strictObject({
  probes: z
    .array(text)
    .optional()
    .describe('Shell commands that must succeed in the container after the start, the reload and the upgrade.'),
  'probe-timeout': wholeNumber(1).optional().describe('Seconds for which a failing probe is tried again. Default: 60.'),
});
