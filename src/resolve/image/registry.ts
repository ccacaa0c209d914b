// Requests to one repository of a registry. Credentials go to that registry and to the token service that it names,
// and never follow a redirect or an upload to another origin.
import type { Readable } from 'node:stream';
import { attempt } from '../../support/errors.js';
import type { Environment, Reporter } from '../../support/reporter.js';
import { httpClient, withRetries } from '../repository/retries.js';
import { redirectTarget, TransferError, type HttpClient } from '../repository/http.js';
import { findCredentials, type Credentials } from './credentials.js';
import { MAX_DOCUMENT_BYTES } from './manifest.js';
import { DEFAULT_REGISTRY, type Reference } from './reference.js';

const MAX_REDIRECTS = 10;
const LOOPBACK = /^(localhost|127(\.\d+){3})(:\d+)?$/;

export interface RegistryOptions {
  readonly env: Environment;
  readonly reporter: Reporter;
}

interface Request {
  readonly method?: 'GET' | 'HEAD' | 'POST' | 'PUT';
  readonly headers?: Record<string, string>;
  /** Called for each try. */
  readonly body?: () => Buffer | Readable;
}

export type Answer = Awaited<ReturnType<HttpClient['request']>> & { readonly url: URL };

export class Registry {
  private readonly closing = new AbortController();
  private readonly client: HttpClient;
  private readonly isLocal: boolean;
  private origin?: string;
  private credentials?: Credentials;
  private authorization?: string;

  constructor(
    readonly reference: Reference,
    private readonly actions: 'pull' | 'pull,push',
    private readonly options: RegistryOptions,
  ) {
    this.isLocal = LOOPBACK.test(reference.registry);
    this.client = httpClient({ ...options.env, ...(this.isLocal && { no_proxy: '*' }) }, this.closing.signal);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.client.close();
  }

  /** Tries again where that may help. `what` follows "cannot" in an error. */
  persist<T>(what: string, work: () => Promise<T>): Promise<T> {
    return withRetries(what, this.options, this.closing.signal, work);
  }

  /** `address` is a URL, or a path within the repository. A status that is not `expected` throws. */
  async send(address: string | URL, expected: readonly number[], request: Request = {}): Promise<Answer> {
    const origin = (this.origin ??= await this.findOrigin());
    const url = new URL(address, `${origin}/v2/${this.reference.repository}/`);
    let answer = await this.follow(url, request, origin, this.authorization);
    if (answer.statusCode === 401 && answer.url.origin === origin) {
      const challenge = [answer.headers['www-authenticate']].flat().join(', ');
      await answer.body.dump();
      this.authorization = await this.answerChallenge(challenge);
      answer = await this.follow(url, request, origin, this.authorization);
    }
    if (!expected.includes(answer.statusCode)) throw await this.refusal(answer);
    return answer;
  }

  receive({ body }: Answer, limit: number, use: (chunk: Buffer) => unknown): Promise<void> {
    return this.client.drain(body, limit, use);
  }

  async read(answer: Answer): Promise<Buffer> {
    const chunks: Buffer[] = [];
    await this.receive(answer, MAX_DOCUMENT_BYTES, (chunk) => chunks.push(chunk));
    return Buffer.concat(chunks);
  }

  /** Only a registry on this machine may speak plain HTTP. */
  private async findOrigin(): Promise<string> {
    const { registry } = this.reference;
    if (this.isLocal) {
      const plain = new URL(`http://${registry}/v2/`);
      const answer = await this.client.request(plain, undefined).catch(() => undefined);
      await answer?.body.dump();
      if (answer?.statusCode === 200 || answer?.statusCode === 401) return plain.origin;
    }
    return new URL(`https://${registry === DEFAULT_REGISTRY ? `registry-1.${registry}` : registry}`).origin;
  }

  private async follow(start: URL, request: Request, home: string, authorization?: string): Promise<Answer> {
    for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const sent = { ...request, body: request.body?.() };
      const answer = await this.client.request(url, url.origin === home ? authorization : undefined, sent);
      const { location } = answer.headers;
      if (Math.floor(answer.statusCode / 100) !== 3 || typeof location !== 'string') return { ...answer, url };
      await answer.body.dump();
      url = redirectTarget(url, location);
    }
    throw new TransferError(`it is redirected more than ${MAX_REDIRECTS} times`);
  }

  private async answerChallenge(challenge: string): Promise<string | undefined> {
    const { basic, refreshToken } =
      (this.credentials ??= await findCredentials(this.reference, this.options.env)) ?? {};
    if (!/\bBearer\s/i.test(challenge)) return basic;
    const parameters = [...challenge.matchAll(/(\w+)=(?:"([^"]*)"|([^\s,]*))/g)];
    const value = (name: string): string => {
      const [, , quoted, bare] = parameters.find(([, key]) => key?.toLowerCase() === name) ?? [];
      return quoted ?? bare ?? '';
    };
    const realm = attempt(() => new URL(value('realm')));
    const isLocal = this.isLocal && realm?.protocol === 'http:' && LOOPBACK.test(realm.host);
    if (!realm || (realm.protocol !== 'https:' && !isLocal)) {
      throw new TransferError('the registry names a token service that does not use https', {
        fix: "Tell the registry's administrator.",
      });
    }
    const scopes = new Set([`repository:${this.reference.repository}:${this.actions}`, ...value('scope').split(' ')]);
    scopes.delete('');
    const answer = await (refreshToken
      ? this.refresh(realm, value('service'), [...scopes], refreshToken)
      : this.follow(withQuery(realm, value('service'), [...scopes]), {}, realm.origin, basic));
    if (answer.statusCode !== 200) throw await this.refusal(answer);
    const text = (await this.read(answer)).toString();
    const granted = attempt(() => JSON.parse(text) as { token?: string; access_token?: string } | null);
    const token = granted?.token || granted?.access_token;
    if (!token) throw new TransferError(`the token service ${realm.origin} gave no token`, { passing: true });
    return `Bearer ${token}`;
  }

  /** The secret is in the body, so no redirect is followed. */
  private async refresh(url: URL, service: string, scopes: readonly string[], token: string): Promise<Answer> {
    const form = { grant_type: 'refresh_token', refresh_token: token, client_id: 'ezbake', service };
    const body = Buffer.from(String(new URLSearchParams({ ...form, scope: scopes.join(' ') })));
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    return { ...(await this.client.request(url, undefined, { method: 'POST', headers, body })), url };
  }

  private async refusal(answer: Answer): Promise<TransferError> {
    const { statusCode: status, url } = answer;
    const text = (await this.read(answer).catch(() => '')).toString();
    const reason = attempt(() => (JSON.parse(text) as { errors: { message: string }[] }).errors[0]?.message);
    const message = `${url.host} answered ${status}${reason ? ` (${String(reason).slice(0, 200)})` : ''}`;
    if (status === 401 || status === 403) {
      const { registry } = this.reference;
      const fix = this.credentials
        ? `Check the image's name, and the credentials for ${registry} in ${this.credentials.file}.`
        : `Check the image's name, and log in with "docker login ${registry}" or "podman login ${registry}".`;
      return new TransferError(message, { fix });
    }
    const passing = status === 408 || status === 429 || status >= 500;
    return new TransferError(message, {
      passing,
      fix: passing ? 'Try again later.' : "Check the image's name and tag.",
    });
  }
}

function withQuery(realm: URL, service: string, scopes: readonly string[]): URL {
  const url = new URL(realm);
  if (service) url.searchParams.set('service', service);
  for (const scope of scopes) url.searchParams.append('scope', scope);
  return url;
}
