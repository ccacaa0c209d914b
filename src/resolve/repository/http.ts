// One GET, through redirects and proxies. No message made here holds a credential or a redirect's query.
import type { Dispatcher } from 'undici';
import { errorCode, errorMessage } from '../../support/errors.js';
import { ezbakeVersion } from '../../support/installation.js';
import type { Environment } from '../../support/reporter.js';
import { memo } from '../memo.js';
import { basicAuthorization, proxyFor } from './proxy.js';
import type { RepositorySpec } from './repository.js';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const NETWORK_FIX = 'Check the URL, the network and any proxy (https_proxy), or use --offline to build from the cache.';
const PROXY_FIX = "Put the proxy's user and password in its variable, as http://user:password@host:port.";

export class TransferError extends Error {
  /** Whether another try may succeed. */
  readonly passing: boolean;
  readonly fix: string;
  /** The pause that the server asks for, in seconds. */
  readonly retryAfter: number;
  /** What went wrong: the server gave no answer, refused this caller, sent other bytes than it vouches for, or else. */
  readonly kind: 'silence' | 'refusal' | 'damage' | 'other';

  constructor(
    message: string,
    { passing = false, fix = NETWORK_FIX, retryAfter = 0, kind = 'other' }: Partial<TransferError> = {},
  ) {
    super(message);
    this.passing = passing;
    this.fix = fix;
    this.retryAfter = retryAfter;
    this.kind = kind;
  }
}

export type RequestParts = Partial<Pick<Dispatcher.RequestOptions, 'method' | 'body'>> & {
  readonly headers?: Readonly<Record<string, string>>;
};

export class HttpClient {
  /** By proxy. */
  private readonly dispatchers = new Map<string | undefined, Promise<Dispatcher>>();

  constructor(
    private readonly env: Environment,
    private readonly timeoutSeconds: number,
    private readonly signal: AbortSignal,
  ) {}

  async close(): Promise<void> {
    for (const dispatcher of this.dispatchers.values()) await (await dispatcher).destroy();
  }

  /** Hands the body to `receive`. False where there is no such file. */
  async get(
    repository: RepositorySpec,
    address: string,
    limit: number,
    receive: (chunk: Buffer) => unknown,
  ): Promise<boolean> {
    const home = new URL(repository.location).origin;
    let url = new URL(address);
    for (let redirects = 0; ; redirects++) {
      const authorization = url.origin === home ? this.authorization(repository) : undefined;
      const { statusCode: status, headers, body } = await this.request(url, authorization);
      if (status === 200) {
        await this.drain(body, limit, receive);
        return true;
      }
      await body.dump().catch(() => {});
      if (status === 404 || status === 410) return false;
      if (!REDIRECTS.includes(status) || typeof headers.location !== 'string') {
        throw this.refusal(status, headers['retry-after'], url.origin === home ? repository : url);
      }
      if (redirects === MAX_REDIRECTS) throw new TransferError(`it is redirected more than ${MAX_REDIRECTS} times`);
      url = redirectTarget(url, headers.location);
    }
  }

  private authorization({ usernameEnv, passwordEnv }: RepositorySpec): string | undefined {
    const [username, password] = [usernameEnv, passwordEnv].map((name) => name && this.env[name]);
    if (username) return basicAuthorization(username, password ?? '');
    return password && !usernameEnv ? `Bearer ${password.trim()}` : undefined;
  }

  async request(
    url: URL,
    authorization: string | undefined,
    { method = 'GET', headers, body }: RequestParts = {},
  ): Promise<Dispatcher.ResponseData> {
    const proxy = proxyFor(url, this.env);
    const timeout = Math.ceil(this.timeoutSeconds * 1000);
    const dispatcher = await memo(this.dispatchers, proxy?.uri, async () => {
      const { Agent, ProxyAgent } = await import('undici');
      const limits = { headersTimeout: timeout, bodyTimeout: timeout, connect: { timeout } };
      // Most proxies allow a tunnel to port 443 only, so plain HTTP is forwarded.
      return proxy
        ? new ProxyAgent({ ...limits, ...proxy, proxyTunnel: false, proxyTls: { timeout }, requestTls: { timeout } })
        : new Agent(limits);
    });
    // The agent's own limits do not cover a proxy that accepts the connection and then says nothing. An upload may take longer.
    const stalled = new Promise<never>((_, fail) => {
      if (timeout > 0 && !body) setTimeout(() => fail({ code: 'ETIMEDOUT' }), 2 * timeout).unref();
    });
    const response = dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      body,
      headers: { ...headers, 'user-agent': `ezbake/${ezbakeVersion}`, ...(authorization && { authorization }) },
      headersTimeout: timeout,
      bodyTimeout: timeout,
      signal: this.signal,
    });
    return Promise.race([response, stalled]).catch((error: unknown) => {
      const { message, passing, fix } = this.networkFailure(error, proxy ? ` (through the proxy ${proxy.uri})` : '');
      throw new TransferError(message, { passing, fix, kind: 'silence' });
    });
  }

  async drain(body: AsyncIterable<Buffer>, limit: number, receive: (chunk: Buffer) => unknown): Promise<void> {
    const chunks = body[Symbol.asyncIterator]();
    for (let size = 0; ;) {
      // Only reading is guarded: a failure to store a chunk is not the network's.
      const chunk = await chunks.next().catch((error: unknown) => {
        throw this.networkFailure(error);
      });
      if (chunk.done) return;
      if ((size += chunk.value.length) > limit) throw new TransferError(`the server sent more than ${limit} bytes`);
      receive(chunk.value);
    }
  }

  private networkFailure(error: unknown, route: string = ''): TransferError {
    const code = errorCode(error) ?? '';
    const message = errorMessage(error) || code;
    if (/TIMEOUT|ETIMEDOUT/.test(code)) {
      return new TransferError(`the server sent nothing for ${this.timeoutSeconds} s${route}`, {
        passing: true,
        fix: 'Try again later, or allow more seconds with EZBAKE_HTTP_TIMEOUT.',
      });
    }
    if (/CERT|SIGNATURE/.test(code)) {
      return new TransferError(`its certificate is not trusted: ${message}`, {
        fix: "If you trust its issuer, name that certificate's file in NODE_EXTRA_CA_CERTS.",
      });
    }
    if (message.includes('(407)')) return new TransferError(`the proxy wants credentials${route}`, { fix: PROXY_FIX });
    const cut = /SOCKET|ECONNRESET|EPIPE|LENGTH_MISMATCH/.test(code);
    return new TransferError((cut ? 'the connection was cut' : message) + route, { passing: code !== 'ENOTFOUND' });
  }

  /** `server` is the repository, or the URL on another host that it redirected to. */
  private refusal(status: number, retryAfter: unknown, server: RepositorySpec | URL): TransferError {
    const answer = `${server instanceof URL ? `it is redirected to ${server.origin}, which` : 'the server'} answered ${status}`;
    if (status === 407) return new TransferError('the proxy wants credentials', { fix: PROXY_FIX });
    if (status === 401 || status === 403) {
      return new TransferError(`${answer} (${status === 401 ? 'unauthorized' : 'forbidden'})`, {
        fix: this.credentialsFix(server),
        kind: 'refusal',
      });
    }
    const seconds = /^\d+$/.test(String(retryAfter))
      ? Number(retryAfter)
      : (Date.parse(String(retryAfter)) - Date.now()) / 1000;
    return new TransferError(answer, {
      passing: status === 408 || status === 429 || status >= 500,
      retryAfter: Math.ceil(seconds) || 0,
      fix: 'Try again later, or use --offline to build from the cache.',
    });
  }

  private credentialsFix(server: RepositorySpec | URL): string {
    if (server instanceof URL)
      return 'Credentials never follow a redirect to another host. Name that host as the repository.';
    const names = [server.usernameEnv, server.passwordEnv].filter((name) => name !== undefined);
    const unset = names.filter((name) => !this.env[name]);
    if (names.length === 0) return 'Give the repository username-env and password-env, and set those variables.';
    return unset.length > 0 ? `Set ${unset.join(' and ')}.` : `Check the credentials in ${names.join(' and ')}.`;
  }
}

export function redirectTarget(from: URL, location: string): URL {
  const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (target && (target.protocol === 'https:' || target.protocol === from.protocol)) return target;
  throw new TransferError(
    `it is redirected from ${from.protocol} to ${target?.protocol ?? 'something that is no URL'}`,
    {
      fix: "Tell the repository's administrator, or use another repository.",
    },
  );
}
