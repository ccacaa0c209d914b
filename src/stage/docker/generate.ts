import { quoteDockerfileWord } from '../../formats/quote/dockerfile.js';
import type { Settings } from '../../project/schema/settings.js';
import { javaVersions } from '../../service/java.js';
import { runtimeOf } from '../../service/runtimes/table.js';
import type { Generator } from '../generator.js';

/** Only these Java versions have images that are kept up to date. */
const LONG_TERM_JAVA = [8, 11, 17, 21, 25];

const helpers = {
  word: quoteDockerfileWord,
  json: (...words: string[]) => JSON.stringify(words),
  // Where a Dockerfile takes no quotes: the schema lets these values hold no special character.
  plain: (text: string | number) => text,
};

/** Makes the Dockerfile, which installs the staged tree with install.sh. */
export const generateDocker: Generator = ({ service, manifest, files, templates }) => {
  const { name, realName, paths, settings } = service;
  const { vars } = settings;
  const id = vars['numeric-uid-gid'];
  const labels = {
    title: name,
    version: settings.version,
    description: settings.description
      ?.trim()
      .split(/[\r\n]/)[0]
      ?.replace(/[\x00-\x1f]/g, ' '),
    revision: manifest.commit,
    authors: settings.maintainer,
    vendor: settings.vendor,
    licenses: settings.license,
    url: settings.url,
  };
  const context = {
    baseImage: vars.docker['base-image'] ?? defaultBaseImage(settings),
    labels: Object.fromEntries(Object.entries(labels).filter(([, value]) => value)),
    // Kubernetes can tell that a user is not root only from a number.
    account: id === undefined ? `${vars.user}:${vars.group}` : `${id}:${id}`,
    user: vars.user,
    hasFixedId: id !== undefined,
    // The default base has a JVM of its own, and not the one that packages are told to use.
    findsJava: !vars.docker['base-image'] && (service.isPe || vars['java-bin'] !== undefined),
    hasOwnConfig: files.some(({ path }) => path.startsWith('ext/docker/config/')),
    paths,
    ports: vars.docker.ports,
    command: `${paths.bin}/${realName}`,
  };
  return [
    templates.render({ template: 'docker/Dockerfile', path: 'Dockerfile', context, helpers }),
    templates.render({ template: 'docker/dockerignore', path: '.dockerignore', context, helpers }),
  ];
};

function defaultBaseImage(settings: Settings): string {
  if (!runtimeOf(settings).usesJava) return 'debian:13-slim';
  const versions = javaVersions(settings);
  return `eclipse-temurin:${versions.find((version) => LONG_TERM_JAVA.includes(version)) ?? versions[0]}-jre`;
}
