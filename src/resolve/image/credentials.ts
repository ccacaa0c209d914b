// What "docker login" and "podman login" have stored.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { attempt, EzbakeError } from '../../support/errors.js';
import type { Environment } from '../../support/reporter.js';
import { decodeText } from '../../support/text.js';
import { basicAuthorization } from '../repository/proxy.js';
import { homeFolder } from '../repository/search-order.js';
import { DEFAULT_REGISTRY, registryNamed, type Reference } from './reference.js';

/** The name under which Docker stores the default registry's. */
const DEFAULT_REGISTRY_KEY = `https://index.${DEFAULT_REGISTRY}/v1/`;

const secret = z.string().optional();
const configSchema = z.object({
  auths: z
    .record(z.string(), z.object({ auth: secret, username: secret, password: secret, identitytoken: secret }))
    .nullish(),
  credHelpers: z.record(z.string(), z.string()).nullish(),
  credsStore: z.string().optional(),
});

export interface Credentials {
  /** The file that holds them or names their helper. */
  readonly file: string;
  /** The value of an Authorization header. */
  readonly basic?: string;
  /** Buys tokens in place of a password. */
  readonly refreshToken?: string;
}

export async function findCredentials(reference: Reference, env: Environment): Promise<Credentials | undefined> {
  for (const file of configFiles(env).filter((each) => existsSync(each))) {
    const found = await credentialsIn(file, reference, env);
    if (found) return { file, ...found };
  }
  return undefined;
}

function configFiles(env: Environment): string[] {
  if (env.REGISTRY_AUTH_FILE) return [env.REGISTRY_AUTH_FILE];
  const home = homeFolder(env);
  const podmanFolders = [
    env.XDG_RUNTIME_DIR ? join(env.XDG_RUNTIME_DIR, 'containers') : `/run/containers/${process.getuid?.()}`,
    join(env.XDG_CONFIG_HOME || join(home, '.config'), 'containers'),
  ];
  const podman = podmanFolders.map((folder) => join(folder, 'auth.json'));
  const docker = join(env.DOCKER_CONFIG || join(home, '.docker'), 'config.json');
  return env.DOCKER_CONFIG ? [docker, ...podman] : [...podman, docker];
}

async function credentialsIn(
  file: string,
  { registry, repository }: Reference,
  env: Environment,
): Promise<Omit<Credentials, 'file'> | undefined> {
  const text = decodeText(readFileSync(file));
  // The parser's own message is left out, since it might quote a password.
  const { data: config } = configSchema.safeParse(attempt(() => JSON.parse(text) as unknown));
  if (!config) {
    throw new EzbakeError('it is not as "docker login" writes it', { file, fix: 'Correct it, or log in again.' });
  }
  // podman may store credentials for a part of a registry, and the longest match wins.
  const lookUp = <T>(entries: Readonly<Record<string, T>> | null | undefined): T | undefined =>
    Object.entries(entries ?? {})
      .map(([key, value]) => ({ scope: scopeOf(key), value }))
      .filter(({ scope }) => `${registry}/${repository}/`.startsWith(`${scope}/`))
      .sort((a, b) => b.scope.length - a.scope.length)[0]?.value;

  const helper = lookUp(config.credHelpers) ?? config.credsStore;
  const helped = helper && (await askHelper(helper, registry, file, env));
  if (helped) return helped;
  const { auth, username, password = '', identitytoken } = lookUp(config.auths) ?? {};
  if (identitytoken) return { refreshToken: identitytoken };
  if (auth) return { basic: `Basic ${Buffer.from(auth, 'base64').toString('base64')}` };
  return username ? { basic: basicAuthorization(username, password) } : undefined;
}

/** A key that is a URL stands for its whole registry. */
function scopeOf(key: string): string {
  const [host = '', ...path] = key.replace(/^https?:\/\/([^/]*).*/, '$1').split('/');
  return [registryNamed(host), ...path.filter(Boolean)].join('/');
}

async function askHelper(
  helper: string,
  registry: string,
  file: string,
  env: Environment,
): Promise<Omit<Credentials, 'file'> | undefined> {
  const { execa } = await import('execa');
  const program = `docker-credential-${helper}`;
  const input = registry === DEFAULT_REGISTRY ? DEFAULT_REGISTRY_KEY : registry;
  const { failed, stdout = '' } = await execa(program, ['get'], { input, env, extendEnv: false, reject: false });
  if (failed && /not found/i.test(stdout)) return undefined;
  const answer = attempt(() => JSON.parse(stdout) as { Username?: string; Secret?: string } | null);
  if (failed || !answer) {
    throw new EzbakeError(`its helper ${program} is missing, or failed for ${registry}`, {
      file,
      fix: 'Install it and log in again, or name another file in REGISTRY_AUTH_FILE.',
    });
  }
  const { Username: username, Secret: password = '' } = answer;
  if (username === '<token>') return { refreshToken: password };
  return username ? { basic: basicAuthorization(username, password) } : undefined;
}
