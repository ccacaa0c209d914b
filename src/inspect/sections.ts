/** The parts of a staged tree that `inspect` can show. */
export const SECTIONS = ['files', 'services', 'config', 'dependencies'] as const;

export type Section = (typeof SECTIONS)[number];
