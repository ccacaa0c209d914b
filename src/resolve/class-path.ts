// The `Class-Path` of a jar's manifest.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { withBundle } from '../formats/bundle/bundle.js';
import { JAR_MANIFEST, readJarManifest } from '../formats/jar-manifest.js';
import type { Project } from '../project/project.js';
import { attempt } from '../support/errors.js';
import { isInside } from '../support/paths.js';
import { withoutPrivateFiles } from './private-files.js';

export interface ClassPathEntry {
  readonly written: string;
  /** From the project's folder; none where it is not there, or must not ship. */
  readonly path?: string;
}

export function manifestIn(jar: string): ReadonlyMap<string, string> {
  return readJarManifest(withBundle([jar], (bundle) => bundle.get(JAR_MANIFEST)?.read()) ?? Buffer.alloc(0));
}

/** What Java would load with the jar at `path`. */
export function classPathOf(project: Project, path: string): ClassPathEntry[] {
  const jar = resolve(project.folder, path);
  if (!/\.jar$/i.test(jar) || !statSync(jar).isFile()) return [];
  const manifest = manifestIn(jar);
  // A Spring Boot jar must ship as it is.
  const words = manifest.has('start-class') ? [] : (manifest.get('class-path')?.match(/\S+/g) ?? []);
  const bases = [dirname(jar), dirname(realpathSync(jar))];
  return words
    .filter((written) => !/^\.\/?$/.test(written))
    .map((written) => {
      const name = (attempt(() => decodeURIComponent(written)) ?? written).replace(/^file:(\/\/(?=\/))?/, '');
      const base = bases.find((folder) => existsSync(resolve(folder, name)));
      if (base === undefined || !mayShip(project, base, resolve(base, name))) return { written };
      const fromProject = isAbsolute(name) || isAbsolute(path) || base !== bases[0] ? undefined : project.folder;
      const location = resolve(base, name);
      return {
        written,
        path: posix.normalize((fromProject ? relative(fromProject, location) : location).replaceAll(sep, '/')),
      };
    });
}

/** Someone else may have written the manifest, so it brings only jars, and folders that are the jar's own. */
function mayShip(project: Project, base: string, location: string): boolean {
  if (statSync(location).isFile()) return /\.(jar|zip)$/i.test(location);
  const way = relative(realpathSync(base), realpathSync(location)).replaceAll(sep, '/');
  return (
    isInside(realpathSync(base), realpathSync(location)) &&
    !isInside(location, project.folder) &&
    way !== '' &&
    withoutPrivateFiles(project, base)(way)
  );
}
