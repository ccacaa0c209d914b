import type { HookBlock } from '../../compose/composition.js';
import { oldestJava, type OldestJava } from '../../check/oldest-java.js';
import { javaVersions } from '../../service/java.js';
import type { Service } from '../../service/service.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { EzbakeError, FormatError } from '../../support/errors.js';
import type { LinuxPlatform } from './table.js';

const PE_RELEASE = 'pe-puppet-enterprise-release';
const PE_JAVA = ['pe-java', 'pe-bouncy-castle-jars'];

/** In the platform's own syntax. */
export interface Requirements {
  readonly requires: readonly HookBlock[];
  /** The best of several Javas, since dnf and zypper go by this and not by their order. */
  readonly preferred: readonly HookBlock[];
}

/** What the settings alone show that the service needs. `oldest` rules out the Javas that cannot load its jar. */
export function requirements(service: Service, platform: LinuxPlatform, oldest?: OldestJava): Requirements {
  const { runtime, isPe, settings } = service;
  // The command asks a plain HTTP address by itself.
  const needsCurl = runtime.upWhen === 'healthy' && /^https:|^http:\/\/[^/]*@/.test(settings.vars['health-url'] ?? '');
  const { lines: javas, ...place } =
    runtime.usesJava && !isPe ? (platform.java ?? { lines: javaPackages(service, platform, oldest) }) : { lines: [] };
  const pe = isPe ? [...(runtime.usesJava ? PE_JAVA : []), PE_RELEASE] : [];
  return {
    requires: [
      { lines: javas.length > 0 ? [platform.anyOf(javas), ...platform.javaSupport] : [], ...place },
      { lines: [...pe, ...platform.tools, ...(needsCurl ? ['curl'] : [])] },
      ...(platform.dependencies ?? []),
    ],
    preferred: javas.length > 1 ? [{ lines: javas.slice(0, 1), ...place }] : [],
  };
}

/** All that the staged service needs. */
export function stagedRequirements(tree: StagedTree, platform: LinuxPlatform): Requirements {
  const { settings, hooks, node } = tree.manifest;
  const { requires, preferred } = requirements(tree.service, platform, oldestJava(tree));
  const { dependencies, ...others } = hooks[platform.family];
  const hasLeinHooks =
    settings['hook-tools'] ??
    Object.values(others).some((blocks) => blocks.some(({ file }) => file?.endsWith('ezbake.conf')));
  const tools = { lines: hasLeinHooks ? platform.hookTools : [] };
  return {
    requires: [...requires, ...(node ? [nodeRequirement(platform, node.minimum)] : []), tools, ...dependencies],
    preferred,
  };
}

function nodeRequirement({ node, nodePackages, anyOf }: LinuxPlatform, minimum?: string): HookBlock {
  return node ? { ...node, lines: node.lines.length > 0 ? [anyOf(node.lines)] : [] } : { lines: nodePackages(minimum) };
}

/** OpenVox's agent where the service names that, and otherwise Puppet's. */
export function terminiRequirement(requires: readonly HookBlock[]): HookBlock {
  const text = requires.flatMap(({ lines }) => lines).join();
  return {
    lines: [text.includes('openvox-agent') && !text.includes('puppet-agent') ? 'openvox-agent' : 'puppet-agent'],
  };
}

function javaPackages({ settings }: Service, platform: LinuxPlatform, oldest?: OldestJava): string[] {
  const accepted = javaVersions(settings, platform.family);
  const { name, javaVersions: offered = accepted } = platform;
  const usable = accepted.filter((version) => offered.includes(version));
  const fitting = usable.filter((version) => version >= (oldest?.version ?? 0));
  if (fitting.length > 0) return fitting.map(platform.javaPackage);
  const cause =
    oldest && usable.length > 0
      ? `${oldest.reason} needs Java ${oldest.version}, and on ${name} the service can have only Java ${usable.join(' or ')}`
      : `the service needs Java ${accepted.join(' or ')}, and ${name} has only Java ${offered.join(' and ')}`;
  throw new FormatError(
    cause,
    undefined,
    `Make vars.java-versions name one that will do, name another Java package in platforms.${name}.java, or leave ${name} out.`,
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
