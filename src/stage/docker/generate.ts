import { quoteDockerfileWord } from '../../formats/quote/dockerfile.js';
import { baseImageName } from '../../resolve/image/base.js';
import type { Service } from '../../service/service.js';
import type { Generator } from '../generator.js';

const helpers = {
  word: quoteDockerfileWord,
  json: (...words: string[]) => JSON.stringify(words),
  // Where a Dockerfile takes no quotes: the schema lets these values hold no special character.
  plain: (text: string | number) => text,
};

/** Makes the Dockerfile, which installs the staged tree with install.sh. */
export const generateDocker: Generator = ({ service, manifest, files, templates }) => {
  const { realName, paths, settings } = service;
  const { vars } = settings;
  const id = vars['numeric-uid-gid'];
  const context = {
    baseImage: baseImageName(settings),
    labels: imageLabels(service, manifest.commit),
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

/** By the last word of their names, such as org.opencontainers.image.title. */
export function imageLabels({ name, settings }: Service, commit?: string): Record<string, string> {
  const labels = {
    title: name,
    version: settings.version,
    description: settings.description
      ?.trim()
      .split(/[\r\n]/)[0]
      ?.replace(/[\x00-\x1f]/g, ' '),
    revision: commit,
    authors: settings.maintainer,
    vendor: settings.vendor,
    licenses: settings.license,
    url: settings.url,
  };
  return Object.fromEntries(Object.entries(labels).filter((label): label is [string, string] => Boolean(label[1])));
}
