import { renderErb } from '../formats/erb/render.js';
import { renderHandlebars } from '../formats/handlebars.js';
import { shellWords } from '../formats/quote/shell.js';
import { withPaths } from '../project/schema/values.js';
import { vars as varsSchema } from '../project/schema/vars.js';
import { wordsOn } from '../service/launch.js';
import { windowsPaths } from '../service/layout.js';
import type { Service } from '../service/service.js';
import { inFile } from '../support/errors.js';
import { decodeExactly, decodeText } from '../support/text.js';
import type { Contribution } from './sources.js';

const TEMPLATE_ENDING = /(?<=[^/])\.(hbs|erb)$/;
const PROGRAM = /^ext\/(cli|bin)\//;
const SCRIPT_FOLDER = /^ext\/(cli|cli_defaults|bin|build-scripts|debian|redhat)\//;

const HELPERS = {
  json: (value: unknown): string => JSON.stringify(value),
  eq: (a: unknown, b: unknown): boolean => a === b,
};

/** Terminus files are Puppet's to render. */
function templateKind(path: string): string | undefined {
  return path.startsWith('ext/') ? TEMPLATE_ENDING.exec(path)?.[1] : undefined;
}

/** Where a contribution is staged once it is rendered. */
export function renderedPath(path: string): string {
  return templateKind(path) ? path.replace(TEMPLATE_ENDING, '') : path;
}

/** Renders a template, and gives a script UTF-8 and LF. Anything else stays byte for byte. */
export function renderContribution(
  file: Contribution,
  service: Service,
  system: 'linux' | 'windows' = 'linux',
): Contribution {
  const path = renderedPath(file.path);
  const content = inFile(file.source.file, 'Correct the template; docs/composition.md lists its values.', () => {
    const kind = templateKind(file.path);
    if (kind === 'erb') return Buffer.from(renderErb(decodeExactly(file.content), erbConstants(service)));
    if (kind === 'hbs')
      return Buffer.from(
        renderHandlebars(
          { text: decodeExactly(file.content), file: file.source.file },
          handlebarsContext(service, system),
          HELPERS,
        ),
      );
    return SCRIPT_FOLDER.test(path) ? normaliseScript(file.content) : file.content;
  });
  // Some file systems mark everything executable, so the mark alone is not trusted.
  const isScript = content.toString('latin1', 0, 2) === '#!';
  const executable = PROGRAM.test(path) || (isScript && (file.kind === 'executable' || SCRIPT_FOLDER.test(path)));
  return { path, content, source: file.source, kind: executable ? 'executable' : 'file' };
}

function normaliseScript(content: Buffer): Buffer {
  return /[\0-\x06]/.test(decodeText(content)) ? content : Buffer.from(decodeExactly(content));
}

/** Every variable by name, so that one without a value is empty rather than unknown. */
function allVars({ settings }: Service): Record<string, unknown> {
  return { ...Object.fromEntries(Object.keys(varsSchema.shape).map((key) => [key, null])), ...settings.vars };
}

function handlebarsContext(service: Service, system: 'linux' | 'windows'): object {
  const { name, realName, packageName, isPe, settings, version } = service;
  const windows = system === 'windows';
  const paths = windows ? windowsPaths(realName) : service.paths;
  return {
    name,
    realName,
    packageName,
    isPe,
    version: version.version,
    release: version.release,
    windows,
    paths,
    settings,
    vars: allVars(service),
  };
}

export function erbConstants(service: Service): Parameters<typeof renderErb>[1] {
  const { version, release } = service.version;
  const { settings } = service;
  const asText = (value: string | string[]): string =>
    typeof value === 'string' ? withPaths(value, service.paths) : shellWords(wordsOn(service.paths, value));
  const config = {
    ...underscored(allVars(service)),
    java_args: asText(settings.vars['java-args']),
    java_args_cli: asText(settings.vars['java-args-cli']),
    tk_args: asText(settings.vars['tk-args']),
    platform_version: settings.vars['puppet-platform-version'] ?? null,
    project: service.name,
    package_name: service.packageName,
    real_name: service.realName,
    version,
    release,
    uberjar_name: settings['uberjar-name'],
    is_pe_build: service.isPe,
  };
  return { 'EZBake::Config': config, 'Pkg::Config': { project: service.name, version, release } };
}

function underscored(map: object): Record<string, never> {
  const convert = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(convert);
    return typeof value === 'object' && value !== null ? underscored(value) : (value ?? null);
  };
  return Object.fromEntries(
    Object.entries(map).map(([key, value]) => [key.replaceAll('-', '_'), convert(value) as never]),
  );
}
