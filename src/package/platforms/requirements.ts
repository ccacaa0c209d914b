import type { HookBlock } from '../../compose/composition.js';
import { javaVersions } from '../../service/java.js';
import type { Service } from '../../service/service.js';
import { EzbakeError, FormatError } from '../../support/errors.js';
import type { LinuxPlatform } from './table.js';

const PE_RELEASE = 'pe-puppet-enterprise-release';
const PE_JAVA = ['pe-java', 'pe-bouncy-castle-jars'];
export const TERMINI_REQUIREMENT = 'puppet-agent';

/** What the service needs on a platform, in that format's syntax, before hooks add theirs. */
export function requirements(service: Service, platform: LinuxPlatform): HookBlock[] {
  const { runtime } = service;
  const { vars } = service.settings;
  // The command asks a plain HTTP address by itself.
  const needsCurl = runtime.upWhen === 'healthy' && /^https:|^http:\/\/[^/]*@/.test(vars['health-url'] ?? '');
  return [
    ...(runtime.usesJava ? javaRequirements(service, platform) : []),
    { lines: [...(service.isPe ? [PE_RELEASE] : []), ...platform.tools, ...(needsCurl ? ['curl'] : [])] },
    ...(platform.dependencies ?? []),
  ];
}

function javaRequirements(service: Service, platform: LinuxPlatform): HookBlock[] {
  if (service.isPe) return [{ lines: PE_JAVA }];
  const { lines, ...place } = platform.java ?? { lines: javaPackages(service, platform) };
  if (lines.length === 0) return [];
  return [{ lines: [platform.anyOf(lines)], ...place }, { lines: platform.javaSupport }];
}

function javaPackages({ settings }: Service, platform: LinuxPlatform): string[] {
  const accepted = javaVersions(settings, platform.family);
  const { name, javaVersions: offered = accepted } = platform;
  const fitting = accepted.filter((version) => offered.includes(version));
  if (fitting.length > 0) return fitting.map(platform.javaPackage);
  throw new FormatError(
    `the service needs Java ${accepted.join(' or ')}, and ${name} has only Java ${offered.join(' and ')}`,
    undefined,
    `Add one of those to vars.java-versions, name another Java package in platforms.${name}.java, or leave ${name} out.`,
  );
}

/** Applies `parse` to every line, and blames a failure on where the line was written. */
export function parseBlocks<T>(blocks: readonly HookBlock[], parse: (line: string) => T[]): T[] {
  return blocks.flatMap(({ lines, file, line }) => {
    try {
      return lines.flatMap((text) => parse(text));
    } catch (error) {
      throw error instanceof FormatError ? new EzbakeError(error.message, { file, line, fix: error.fix }) : error;
    }
  });
}
