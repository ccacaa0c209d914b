import * as z from 'zod';
import { text } from './values.js';

const lines = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(text).optional().describe(description);

const familyHooks = z.strictObject({
  dependencies: lines("Packages that ours needs, in the format's own syntax."),
  recommends: lines('Packages that are installed with ours where they can be had.'),
  provides: lines('Other names that our package answers to.'),
  conflicts: lines('Packages that cannot be installed beside ours.'),
  'build-dependencies': lines('Packages that the `install` hook needs; recorded only.'),
  preinst: lines('Runs before files are unpacked.'),
  postinst: lines('Runs after every install and upgrade.'),
  'postinst-install': lines('Runs after the first install only.'),
  prerm: lines('Runs before files are removed.'),
  postrm: lines('Runs after files are removed.'),
  'pre-start-action': lines('Runs as root before each start.'),
  'post-start-action': lines('Runs after each start, and may fail.'),
  install: lines('Runs at build time in the staged tree; what it writes under `$DESTDIR` is packaged.'),
});

export type HookKey = keyof typeof familyHooks.shape;
export const HOOK_KEYS = Object.keys(familyHooks.shape) as readonly HookKey[];

export const FAMILIES = ['debian', 'redhat'] as const;
export type Family = (typeof FAMILIES)[number];

const families = {
  debian: familyHooks.optional().describe('Hooks for deb packages.'),
  redhat: familyHooks.optional().describe('Hooks for rpm packages.'),
};

export const hooks = z.strictObject({
  ...families,
  foss: z.strictObject(families).optional().describe('`debian` and `redhat` hooks for foss builds only.'),
  pe: z.strictObject(families).optional().describe('`debian` and `redhat` hooks for pe builds only.'),
});
