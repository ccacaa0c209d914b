import { isServiceName, readBootstrapLines, type BootstrapLine } from '../formats/bootstrap.js';
import { placeOf, type Project } from '../project/project.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { describePlace, EzbakeError, type Place } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { nearest } from '../support/suggest.js';
import { compareText, decodeText } from '../support/text.js';
import type { BootstrapEntry, TreeFile } from './composition.js';
import type { Contribution } from './sources.js';

const SINGLE_LIST = 'ext/config/bootstrap.cfg';
const SYSTEM_FOLDER = 'ext/system-config/';

/** The staged list that a file of this path belongs to, if it is a bootstrap list. */
export function bootstrapListOf(path: string, { settings }: Project): string | undefined {
  if (/^ext\/(system-)?config\/services\.d\/[^/]+\.cfg$/.test(path)) return path;
  if (!/^ext\/(system-)?config\/bootstrap\.cfg$/.test(path)) return undefined;
  return settings.vars['bootstrap-source'] === 'bootstrap-cfg' && settings['bootstrap-merge'] === 'merge'
    ? SINGLE_LIST
    : path;
}

/** Makes one file of each list's rendered contributions, and records every service's mentions. */
export function mergeBootstrap(
  lists: ReadonlyMap<string, readonly Contribution[]>,
  project: Project,
  reporter: Reporter,
): { files: TreeFile[]; services: BootstrapEntry[] } {
  const { settings } = project;
  const merging = settings['bootstrap-merge'] === 'merge';
  const excluded = new Set(settings['bootstrap-exclude']);
  const services = new Map<string, { service: string; path?: string; mentions: Place[] }>();
  const isRead = (path: string): boolean =>
    settings.vars['bootstrap-source'] === 'bootstrap-cfg' ? path === SINGLE_LIST : path.includes('/services.d/');

  function keptLines(path: string, file: Contribution, replaced: boolean): string[] {
    return readBootstrapLines(decodeText(file.content)).flatMap((line) => {
      const { entry, text, comment } = line;
      if (entry === '' || !isRead(path)) return [text];
      if (!replaced) checkEntry(line, file);
      const known = services.get(entry) ?? { service: entry, mentions: [] };
      services.set(entry, known);
      known.mentions.push({ file: file.source.file, line: line.line });
      if (replaced || excluded.has(entry) || (merging && known.path !== undefined)) return comment ? [comment] : [];
      known.path ??= path;
      return [text];
    });
  }

  // The system folder goes first, so that its mention of a service is the one that stays.
  const order = (a: string, b: string): number =>
    Number(b.startsWith(SYSTEM_FOLDER)) - Number(a.startsWith(SYSTEM_FOLDER)) || compareText(a, b);
  const files = [...lists]
    .sort(([a], [b]) => order(a, b))
    .map(([path, contributions]): TreeFile => {
      const sources = contributions.map(({ source }) => source);
      const source = sources.at(-1) as Contribution['source'];
      const kept = contributions.map((file, index) =>
        keptLines(path, file, !merging && index < contributions.length - 1),
      );
      const lines = merging ? kept.flat() : (kept.at(-1) ?? []);
      if (runtimeOf(settings).bootstraps && !isRead(path)) warnUnread(source.file, project, reporter);
      const history = sources.length < 2 ? {} : merging ? { merged: sources } : { replaced: sources.slice(0, -1) };
      return {
        path,
        kind: 'file',
        content: Buffer.from(lines.map((line) => `${line}\n`).join('')),
        source,
        ...history,
      };
    });
  warnOfIdleExclusions(project, [...services.keys()], reporter);
  return { files, services: [...services.values()] };
}

function checkEntry({ entry, line }: BootstrapLine, file: Contribution): void {
  if (isServiceName(entry)) return;
  throw new EzbakeError(`${JSON.stringify(entry)} is not a bootstrap entry`, {
    file: file.source.file,
    line,
    fix: 'Write one namespace/service-name a line, of ASCII letters, digits, dots and hyphens. Comments start with # or ;.',
  });
}

function warnUnread(file: string, { settings }: Project, reporter: Reporter): void {
  const mode = settings.vars['bootstrap-source'];
  const home = mode === 'services-d' ? 'a .cfg file in services.d' : 'bootstrap.cfg';
  reporter.warn(
    `${file}: the service will not read this list, because vars.bootstrap-source is ${mode}. Name its services in ${home}.`,
  );
}

function warnOfIdleExclusions(project: Project, mentioned: readonly string[], reporter: Reporter): void {
  project.settings['bootstrap-exclude'].forEach((service, index) => {
    if (mentioned.includes(service)) return;
    const near = nearest(service, mentioned);
    const place = describePlace(placeOf(project, `bootstrap-exclude.${index}`));
    reporter.warn(
      `${place}: no bootstrap list names ${service}, so nothing was excluded.${near ? ` Did you mean "${near}"?` : ''}`,
    );
  });
}
