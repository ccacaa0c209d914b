// Whether the service can start in the image, as far as its files tell.
import { posix } from 'node:path';
import type { HookBlock } from '../../compose/composition.js';
import { readPieces, slicePiece } from '../../formats/pieces.js';
import { readShebang, SHEBANG_BYTES } from '../../formats/shebang.js';
import type { Family } from '../../project/schema/hooks.js';
import { BASE_SETTING } from '../../resolve/image/base.js';
import { javaVersions } from '../../service/java.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { describePlace, EzbakeError, FormatError } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import { neededLibraries } from '../libraries.js';
import type { ImageFiles } from './base-files.js';
import type { ImagePlan } from './plan.js';

const RUN_AT_INSTALL = ['preinst', 'postinst', 'postinst-install'] as const;
const LEFT_OUT = {
  dependencies: 'The oci image gets none of the packages that these hooks depend on; the base image must have them.',
  'pre-start-action': 'The pre-start-action hook never runs in an image.',
  'post-start-action': 'The post-start-action hook never runs in an image.',
} as const;

/** The hooks that install.sh would take on this base. */
export function hookFamilyOf(image: ImageFiles): Family {
  return image.find('/usr/bin/rpm') && !image.find('/etc/debian_version') ? 'redhat' : 'debian';
}

export function checkHooks({ manifest }: StagedTree, family: Family, reporter: Reporter): void {
  const blockOf = (key: keyof typeof LEFT_OUT | (typeof RUN_AT_INSTALL)[number]): HookBlock | undefined =>
    manifest.hooks[family][key].find(({ lines }) => lines.some((line) => line.trim() !== ''));
  for (const key of RUN_AT_INSTALL) {
    const block = blockOf(key);
    if (!block) continue;
    throw new EzbakeError(`the ${family} ${key} hook would have to run in the image, and the oci target runs nothing`, {
      file: block.file,
      line: block.line,
      fix: 'Use "ezbake docker-build", which runs it.',
    });
  }
  for (const [key, warning] of Object.entries(LEFT_OUT)) {
    const block = blockOf(key as keyof typeof LEFT_OUT);
    if (block) reporter.warn(`${describePlace(block)}: ${warning}`);
  }
}

/** Only a warning, since the service may never load the code that needs them. */
export function checkLibraries({ tree, program, rest }: ImagePlan, image: ImageFiles, reporter: Reporter): void {
  const needed = neededLibraries(tree, [...program, ...rest]).map(({ soname }) => soname);
  const missing = needed.filter((soname) => !image.hasFileNamed(soname));
  if (missing.length > 0) reporter.warn(`The base image lacks ${missing.join(', ')}, which the native code needs.`);
}

/** `image` holds the service's files too, and `path` is its PATH. */
export function checkProgram({ tree, launch, program, rest }: ImagePlan, image: ImageFiles, path: string): void {
  function require(name: string): string {
    const places = name.includes('/') ? [name] : path.split(':').map((folder) => `${folder}/${name}`);
    const found = places.map((place) => image.find(posix.resolve(launch.folder, place)));
    const file = found.find((each) => each?.type === 'file' && each.mode & 0o111);
    if (file) return file.path;
    const fix = `Name one that has it in ${BASE_SETTING}.`;
    throw new FormatError(`it has no ${name}, which the service needs in order to start`, undefined, fix);
  }

  const real = require(launch.program);
  const own = [...program, ...rest].find((file) => image.realPath(file.path) === real && file.content);
  const script = own?.content && readShebang(readPieces([slicePiece(own.content, 0, SHEBANG_BYTES)]));
  const loader = tree.manifest.native?.[own?.source ?? '']?.interpreter;
  for (const name of [loader, script?.program, script?.name]) if (name) require(name);

  if (!tree.service.runtime.usesJava) return;
  const release = ['..', '../..']
    .map((up) => image.find(posix.join(posix.dirname(real), up, 'release'))?.text)
    .join('\n');
  const version = Number(/^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(release)?.[1]);
  const allowed = javaVersions(tree.service.settings);
  if (!version || allowed.includes(version)) return;
  const fix = `Name another in ${BASE_SETTING}, or add ${version} to vars.java-versions.`;
  throw new FormatError(`it has Java ${version}, and the service runs on ${allowed.join(', ')}`, undefined, fix);
}
