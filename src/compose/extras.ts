import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { wholeFile, type Piece } from '../formats/pieces.js';
import { placeOf, type Project } from '../project/project.js';
import type { Artifact } from '../resolve/resolution.js';
import type { Extra } from '../service/files.js';
import { EzbakeError } from '../support/errors.js';
import { isInside } from '../support/paths.js';
import type { TreeFile } from './composition.js';

/** The files of `classpath-jars` and `project-files`, untouched. */
export function gatherExtras(
  project: Project,
  classpathJars: readonly Artifact[],
): { files: TreeFile<Piece>[]; extras: Extra[] } {
  const { settings } = project;
  const all = [
    ...classpathJars.map((artifact, index) => ({
      file: classpathJar(artifact),
      install: settings['classpath-jars'][index]?.install,
    })),
    ...settings['project-files'].map(({ file, install }, index) => ({
      file: projectFile(project, file, index),
      install,
    })),
  ];
  return { files: all.map(({ file }) => file), extras: all.map(({ file, install }) => ({ path: file.path, install })) };
}

function classpathJar({ id, roots: [jar = ''], name, version, classifier }: Artifact): TreeFile<Piece> {
  // A snapshot's file has a timestamp in a remote repository and none in a local one.
  const path = `ext/classpath-jars/${[name, version, classifier].filter(Boolean).join('-')}.jar`;
  return { path, kind: 'file', content: wholeFile(jar), source: { kind: 'dependency', dependency: id, file: id } };
}

function projectFile(project: Project, file: string, index: number): TreeFile<Piece> {
  const place = placeOf(project, `project-files.${index}.file`);
  const location = resolve(project.folder, file);
  if (!existsSync(location) || !statSync(location).isFile()) {
    throw new EzbakeError(`there is no file ${file}`, {
      ...place,
      fix: 'Name a file, relative to the project folder.',
    });
  }
  if (isInside(project.folder, location) && !isInside(realpathSync(project.folder), realpathSync(location))) {
    throw new EzbakeError(`${file} is a link that leaves the project`, {
      ...place,
      fix: 'Name the file that it points to, or copy that into the project.',
    });
  }
  return {
    path: `ext/project-files/${basename(location)}`,
    kind: 'file',
    content: wholeFile(location),
    source: { kind: 'local', file },
  };
}
