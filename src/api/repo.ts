import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ProjectSettings } from '../package/packager.js';
import { findTarget } from '../package/platforms/select.js';
import { refuse } from '../package/refusals.js';
import { loadSigner, type Signer } from '../package/signing.js';
import { findBuilt, type BuiltFile } from '../repo/built.js';
import { MAIN_COMPONENT } from '../repo/kind.js';
import { updateRepositories, type UpdateResult } from '../repo/update.js';
import { MANIFEST_FILE } from '../stage/manifest.js';
import { openStagedTree, recordedProject } from '../stage/staged-tree.js';
import { stagingFolder } from '../stage/workspace.js';
import { EzbakeError } from '../support/errors.js';
import { withSystemErrors } from '../support/system-errors.js';
import type { BuildOptions } from './build.js';
import { contextOf, type Context, type ProjectOptions } from './options.js';
import { openProject } from './project.js';

export interface RepoOptions extends ProjectOptions, Pick<BuildOptions, 'output' | 'signKey' | 'askPassphrase'> {
  /** Default: all that have packages in the output folder. */
  readonly targets?: readonly string[];
  /** Where hosts find the folder. Default: the one that was last given, or else the folder's own file URL. */
  readonly baseUrl?: string;
}

export interface RepoResult extends UpdateResult {
  /** Absolute. */
  readonly folder: string;
}

/** Adds the debs and rpms of the output folder to the apt and yum repositories in `directory`. */
export function repo(directory: string, options: RepoOptions = {}): Promise<RepoResult> {
  return withSystemErrors(async () => {
    const context = contextOf(options);
    const { env, reporter } = context;
    const { signKey, askPassphrase } = options;
    const folder = resolve(directory);
    const baseUrl = options.baseUrl === undefined ? undefined : parseBaseUrl(options.baseUrl);
    const project = await builtProject(context);
    const output = resolve(options.output ?? join(context.project, 'output'));
    const built = select(findBuilt(project, output, folder), project, output, options.targets);
    const signer = signKey === undefined ? undefined : await loadSigner(signKey, { env, askPassphrase });
    if (signer) requireUsable(signer, built);
    const result = await updateRepositories({
      folder,
      built,
      name: project.settings.vars['package-name'] ?? project.settings.name,
      componentOf: (version) => componentOf(project, version),
      baseUrl,
      signer,
      reporter,
    });
    if (!signer) reporter.warn('Without --sign-key nothing is signed, and hosts are told to check nothing.');
    return { folder, ...result };
  });
}

/** The settings of the last build, unless flags ask for others or the packages came from another machine. */
async function builtProject(context: Context): Promise<ProjectSettings> {
  const staging = stagingFolder(context.project);
  const asStaged = context.profiles.length + context.set.length === 0 && existsSync(join(staging, MANIFEST_FILE));
  return asStaged ? recordedProject(openStagedTree(staging)) : openProject(context);
}

function select(
  all: readonly BuiltFile[],
  project: ProjectSettings,
  output: string,
  targets: readonly string[] = [],
): readonly BuiltFile[] {
  const names = targets.map((name) => findTarget(project, name).name);
  const missing = names.find((name) => !all.some(({ target }) => target.name === name));
  if (missing === undefined && all.length > 0) {
    return all.filter(({ target }) => names.length === 0 || names.includes(target.name));
  }
  throw new EzbakeError(`there is no deb or rpm here${missing ? ` for ${missing}` : ''}`, {
    file: output,
    fix: 'Run "ezbake build" first, or name the folder that it wrote with --output.',
  });
}

function requireUsable(signer: Signer, built: readonly BuiltFile[]): void {
  const name = built.find(({ target }) => target.rsaOnly)?.target.name;
  if (signer.isRsa || name === undefined) return;
  throw new EzbakeError(`the signing key is not RSA, and ${name} can verify no other kind`, {
    fix: `Sign with an RSA key, or leave ${name} out with --target.`,
  });
}

function componentOf(project: ProjectSettings, version: string): string {
  const { vars } = project.settings;
  const key = version.includes('SNAPSHOT') && vars['nonfinal-repo-target'] ? 'nonfinal-repo-target' : 'repo-target';
  const component = vars[key] || MAIN_COMPONENT;
  if (/^\w[\w.+-]*$/.test(component)) return component;
  const cause = `${JSON.stringify(component)} cannot name a component of an apt repository`;
  return refuse(project, `vars.${key}`, cause, 'Use letters and digits, joined by ".", "_", "+" or "-".');
}

function parseBaseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The value is not repeated, since it may hold a password.
  if (!url || !/^(https?|ftp|file):$/.test(url.protocol) || url.username || url.password || /[?#]/.test(url.href)) {
    throw new EzbakeError('--base-url must be an http, https, ftp or file URL, without a user or a query', {
      fix: 'Give the address at which hosts find the folder, such as https://packages.example.org/demo.',
    });
  }
  return url.href.replace(/\/+$/, '');
}
