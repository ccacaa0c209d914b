import { posix } from 'node:path';
import { errorMessage, FormatError } from '../support/errors.js';
import { decodeText } from '../support/text.js';
import type { License } from './resolution.js';

export interface PackageJson {
  readonly name?: string;
  readonly version?: string;
  readonly licenses: readonly License[];
  /** The packages that it loads, and for each whether it must be installed. */
  readonly needs: ReadonlyMap<string, boolean>;
  readonly hasDevelopment: boolean;
  /** `scripts.start`. */
  readonly start?: string;
  readonly about: Readonly<Partial<Record<'description' | 'maintainer' | 'url', string>>>;
  /** `engines.node`. */
  readonly nodeRange?: string;
  /** The fields that decide what `npm pack` takes. */
  readonly packing: {
    readonly files?: readonly string[];
    readonly main?: string;
    readonly browser?: string;
    readonly bin: Readonly<Record<string, string>>;
  };
}

const fieldsOf = (value: unknown): Record<string, unknown> => (typeof value === 'object' ? { ...value } : {});
const textIn = (value: unknown): string | undefined => (typeof value === 'string' && value.trim()) || undefined;
const pathIn = (value: unknown): string | undefined => textIn(value)?.replace(/^(\.\/)+/, '');

/** As `Name <address>`. */
function personIn(value: unknown): string | undefined {
  const { name, email } = fieldsOf(value);
  return /^[^<>\n]+ <[^<>\s]+@[^<>\s]+>/.exec(textIn(value) ?? `${textIn(name) ?? ''} <${textIn(email) ?? ''}>`)?.[0];
}

export function parsePackageJson(bytes: Buffer): PackageJson {
  let fields: Record<string, unknown>;
  try {
    fields = fieldsOf(JSON.parse(decodeText(bytes)));
  } catch (error) {
    throw new FormatError(`it is not valid JSON (${errorMessage(error)})`);
  }
  const needs = (key: string, required: boolean): [string, boolean][] =>
    Object.keys(fieldsOf(fields[key])).map((name) => [name, required]);
  const bins = Object.entries(
    typeof fields.bin === 'string' ? { [String(fields.name)]: fields.bin } : fieldsOf(fields.bin),
  );
  return {
    name: textIn(fields.name),
    version: textIn(fields.version),
    licenses: [fields.license ?? fields.licenses]
      .flat()
      .map((license) => ({
        name: textIn(license) ?? textIn(fieldsOf(license).type),
        url: textIn(fieldsOf(license).url),
      }))
      .filter(({ name, url }) => name ?? url),
    needs: new Map([
      ...needs('peerDependencies', false),
      ...needs('dependencies', true),
      ...needs('optionalDependencies', false),
    ]),
    hasDevelopment: needs('devDependencies', false).length > 0,
    start: textIn(fieldsOf(fields.scripts).start),
    about: {
      description: textIn(fields.description),
      maintainer: personIn(fields.author),
      url: textIn(fields.homepage),
    },
    nodeRange: textIn(fieldsOf(fields.engines).node),
    packing: {
      files: Array.isArray(fields.files) ? fields.files.flatMap((file) => textIn(file) ?? []) : undefined,
      main: pathIn(fields.main),
      browser: pathIn(fields.browser),
      bin: Object.fromEntries(
        bins.flatMap(([name, path]) => (pathIn(path) ? [[posix.basename(name), pathIn(path) ?? '']] : [])),
      ),
    },
  };
}
