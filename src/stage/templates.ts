import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import type { FileSource, TreeFile } from '../compose/composition.js';
import { readLocalFolder } from '../compose/local-folder.js';
import { renderHandlebars, type Helpers, type Template } from '../formats/handlebars.js';
import { inFile } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { installationRoot } from '../support/installation.js';
import { isInside } from '../support/paths.js';
import { silentReporter, type Reporter } from '../support/reporter.js';
import { nearest } from '../support/suggest.js';
import { decodeExactly } from '../support/text.js';
import { PRECOMPILED } from './precompiled-templates.js';

export interface RenderRequest {
  /** Below templates/, without `.hbs`, such as `systemd/service`. Partials are named in the same way. */
  readonly template: string;
  /** In the staged tree. */
  readonly path: string;
  readonly executable?: boolean;
  readonly context: object;
  /** The quoting functions for this destination. */
  readonly helpers: Helpers;
}

export interface Templates {
  render(request: RenderRequest): TreeFile;
  /** Whether the project has its own template or partial of this name. */
  isReplaced(template: string): boolean;
  /** Changes with any template. */
  digest(): string;
}

const BUILT_IN = join(installationRoot, 'templates');

/** The built-in templates, and those in the project's `templatesDir` that replace them. */
export function openTemplates(
  projectFolder: string,
  templatesDir: string,
  reporter: Reporter = silentReporter,
): Templates {
  const own = readOwnTemplates(projectFolder, templatesDir);
  warnOfUnused(own, templatesDir, reporter);
  const sourceOf = (file: string): FileSource =>
    own.has(file) ? { kind: 'local', file: posix.join(templatesDir, file) } : { kind: 'template', file };

  function find(name: string): Template | undefined {
    const file = `${name}.hbs`;
    const location = join(BUILT_IN, file);
    const text =
      own.get(file) ??
      (isInside(BUILT_IN, location) && existsSync(location) ? readFileSync(location, 'utf8') : undefined);
    return text === undefined ? undefined : { text, file: sourceOf(file).file, precompiled: PRECOMPILED[sha256(text)] };
  }

  return {
    digest: () =>
      sha256(
        JSON.stringify([
          [...own],
          builtInTemplates().map((file) => [file, readFileSync(join(BUILT_IN, file), 'utf8')]),
        ]),
      ),
    isReplaced: (template) => own.has(`${template}.hbs`),
    render({ template, path, executable, context, helpers }) {
      const source = sourceOf(`${template}.hbs`);
      const rendered = renderHandlebars(find(template) as Template, context, helpers, find);
      const replaced = source.kind === 'local' ? [{ kind: 'template', file: `${template}.hbs` } as const] : undefined;
      return { path, kind: executable ? 'executable' : 'file', content: Buffer.from(rendered), source, replaced };
    },
  };
}

function builtInTemplates(): string[] {
  const paths = readdirSync(BUILT_IN, { recursive: true, encoding: 'utf8' });
  return paths.filter((path) => path.endsWith('.hbs')).map((path) => path.replaceAll('\\', '/'));
}

function readOwnTemplates(projectFolder: string, templatesDir: string): Map<string, string> {
  if (!existsSync(resolve(projectFolder, templatesDir))) return new Map();
  const files = readLocalFolder(projectFolder, templatesDir).filter(
    ({ path, kind }) => kind !== 'directory' && path.endsWith('.hbs'),
  );
  return new Map(
    files.map((file) => [file.path, inFile(posix.join(templatesDir, file.path), '', () => decodeExactly(file.read()))]),
  );
}

function warnOfUnused(own: ReadonlyMap<string, string>, templatesDir: string, reporter: Reporter): void {
  if (own.size === 0) return;
  const builtIn = builtInTemplates();
  for (const file of own.keys()) {
    if (builtIn.includes(file) || [...own.values()].some((text) => text.includes(`> ${file.slice(0, -'.hbs'.length)}`)))
      continue;
    const near = nearest(file, builtIn);
    reporter.warn(
      `${posix.join(templatesDir, file)}: no built-in template has this name, so it is not used.${near ? ` Did you mean "${near}"?` : ''}`,
    );
  }
}
