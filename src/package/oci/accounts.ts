// An image's accounts are lines of /etc/passwd and /etc/group, which we write since useradd cannot run there.
import type { Service } from '../../service/service.js';
import { FormatError } from '../../support/errors.js';
import { ROOT, type PackagedFile } from '../contents.js';
import type { ImageFiles } from './base-files.js';

/** As useradd counts system accounts: downwards from here. */
const LAST_SYSTEM_ID = 999;
const EMPTY = { passwd: 'root:x:0:0:root:/root:/sbin/nologin\n', group: 'root:x:0:\n' };

type Database = keyof typeof EMPTY;

export interface Accounts {
  /** The two files, with the service's user and group. */
  readonly files: readonly PackagedFile[];
  idOf(database: Database, name: string): number;
}

export function accountsFor({ name: service, settings: { vars }, paths }: Service, base: ImageFiles): Accounts {
  const fixed = vars['numeric-uid-gid'];

  function withAccount(database: Database, name: string, rest: string): { text: string; ids: Map<string, number> } {
    const text = (base.find(`/etc/${database}`)?.text ?? EMPTY[database]).replace(/(?<=[^\n])$/, '\n');
    const ids = new Map([...text.matchAll(/^([^:\n]+):[^:\n]*:(\d+):/gm)].map(([, key = '', id]) => [key, Number(id)]));
    const taken = new Set(ids.values());
    let id = ids.get(name) ?? fixed ?? LAST_SYSTEM_ID;
    if (fixed !== undefined && (ids.has(name) ? id !== fixed : taken.has(fixed))) {
      const cause = ids.has(name) ? `gives ${name} the id ${id}` : `gives the id ${fixed} to another account`;
      throw new FormatError(`its /etc/${database} ${cause}`, undefined, 'Change vars.numeric-uid-gid, or the base.');
    }
    if (ids.has(name)) return { text, ids };
    while (taken.has(id)) id--;
    return { text: `${text}${name}:x:${id}:${rest}\n`, ids: ids.set(name, id) };
  }

  const group = withAccount('group', vars.group, '');
  const about = `${group.ids.get(vars.group)}:${service} service:${paths.data}:/sbin/nologin`;
  const databases = { group, passwd: withAccount('passwd', vars.user, about) };
  return {
    files: Object.entries(databases).map(([name, { text }]) => {
      return { path: `/etc/${name}`, type: 'file', mode: 0o644, ...ROOT, content: Buffer.from(text, 'latin1') };
    }),
    idOf(database, name) {
      const id = databases[database].ids.get(name);
      if (id !== undefined) return id;
      const fix = 'Give the file to root or to the service, or use a base that has that account.';
      throw new FormatError(`its /etc/${database} lacks ${name}, to whom a file belongs`, undefined, fix);
    },
  };
}
