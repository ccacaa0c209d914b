import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { digestBundle, withBundle } from '../formats/bundle/bundle.js';
import { isProgramFile } from '../formats/bundle/program-entries.js';
import { placeOf, type Project } from '../project/project.js';
import type { PathSpec } from '../project/schema/dependencies.js';
import { runtimeOf } from '../service/runtimes/table.js';
import { EzbakeError, inFile } from '../support/errors.js';
import type { Reporter } from '../support/reporter.js';
import { classPathOf } from './class-path.js';
import { labelOf } from './embedded.js';
import { ARCHIVE_ENDING, folderName } from './folder-name.js';
import { libraryFolder } from './library-folder.js';
import { expandPath } from './path-patterns.js';
import type { Artifact, DependencyNode, DependencySet } from './resolution.js';

const REPLACE_FIX = 'Replace it with a whole, undamaged copy.';

/** The `path` entries of one set of dependencies. Each file ships once, where the project first names it. */
export class PathResolver {
  /** By real path: the files that are named, and then those that manifests add. */
  private readonly ids = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly expansions = new Map<PathSpec, readonly string[] | undefined>();
  /** Entries of a `Class-Path` that do not ship. */
  readonly missing: { readonly jar: string; readonly written: string }[] = [];

  constructor(
    private readonly project: Project,
    specs: readonly (readonly [PathSpec, setting: string])[],
    private readonly reporter: Reporter,
  ) {
    for (const [spec, setting] of specs) {
      const paths = expandPath(project, spec.path, setting, reporter);
      this.expansions.set(spec, paths);
      for (const path of paths ?? [spec.path]) {
        checkPath(project, path, setting);
        if (!this.ids.has(this.realOf(path))) this.ids.set(this.realOf(path), path);
      }
    }
  }

  resolve(spec: PathSpec, setting: string): DependencySet {
    const several = this.expansions.get(spec);
    if (spec.name !== undefined && several && several.length > 1) {
      throw new EzbakeError(`${spec.path} stands for ${several.length} files, which cannot share one name`, {
        ...placeOf(this.project, `${setting}.name`),
        fix: 'Remove "name".',
      });
    }
    const artifacts: Artifact[] = [];
    const add = (path: string, role: Pick<Artifact, 'direct' | 'library'>): DependencyNode => {
      const name = (role.direct && spec.name) || folderName(this.project, path);
      const [artifact, ...packages] = inFile(path, REPLACE_FIX, () => read(this.project, path, name, this.reporter));
      artifacts.push({ ...artifact, ...role }, ...packages);
      const { usesJava } = runtimeOf(this.project.settings);
      const classPath = usesJava ? inFile(path, REPLACE_FIX, () => classPathOf(this.project, path)) : [];
      const loaded = classPath.flatMap(({ written, path: found }) => {
        if (found === undefined) {
          // A library often names jars that it can do without.
          if (role.direct && (several?.length ?? 1) === 1) this.missing.push({ jar: path, written });
          return [];
        }
        if (this.ids.has(this.realOf(found))) return [];
        this.ids.set(this.realOf(found), found);
        return add(found, { direct: false, library: true });
      });
      const inside = packages.map(({ id, version }) => ({ id, version, children: [] }));
      return { id: path, version: artifact.version, children: [...loaded, ...inside] };
    };
    const role = { direct: true, ...(several && { library: true as const }) };
    const tree = (several ?? [spec.path])
      .filter((path) => this.ids.get(this.realOf(path)) === path && !this.taken.has(path) && this.taken.add(path))
      .map((path) => ({ ...add(path, role), setting }));
    return { artifacts, tree };
  }

  private realOf(path: string): string {
    const location = resolve(this.project.folder, path);
    // Under lib/, two links to one folder are two folders.
    return runtimeOf(this.project.settings).usesJava ? realpathSync(location) : location;
  }
}

function checkPath(project: Project, path: string, setting: string): void {
  const root = resolve(project.folder, path);
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) {
    throw new EzbakeError(`the dependency ${path} does not exist`, {
      ...placeOf(project, setting),
      details: [`Looked for: ${root}`],
      fix: "Correct the path, which starts from the project's folder, or build that file first.",
    });
  }
  const isProgram = !runtimeOf(project.settings).usesJava && isProgramFile(root);
  if (!stats.isDirectory() && !(stats.isFile() && ARCHIVE_ENDING.test(root)) && !isProgram) {
    throw new EzbakeError(`the dependency ${path} is not a folder, .jar, .zip or .tgz`, {
      ...placeOf(project, setting),
      fix: 'Name the folder that holds it, or ship a single file with project-files.',
    });
  }
}

/** The dependency, and any npm packages that are installed in it. */
function read(project: Project, id: string, name: string, reporter: Reporter): [Artifact, ...Artifact[]] {
  const root = resolve(project.folder, id);
  const named = { id, kind: 'path', name, direct: true, roots: [root] } as const;
  const isLibraryFolder = !runtimeOf(project.settings).usesJava && statSync(root).isDirectory();
  const { packages, ...contents } = isLibraryFolder
    ? libraryFolder(project, named, reporter)
    : { ...digestBundle(named.roots), packages: [] };
  const { version, licenses } = withBundle(named.roots, ({ entries }) => labelOf(entries, name));
  return [{ ...named, version, licenses, ...contents }, ...packages];
}
