import { describeFile, type Coordinates } from '../maven/coordinates.js';
import { ArtifactError } from '../maven/problems.js';
import { Store, type FoundFile } from '../repository/store.js';
import { builtFile, isRelease, type Module } from './module.js';

export const BUILD_FIX = 'Run "mvn package" first, or have it run each time with "prebuild: mvn package".';

/** The repositories, and before them the modules of the project's own Maven builds, which need not be installed. */
export class ModuleStore extends Store {
  /** The modules' jars that are used, each with its module. */
  readonly built = new Map<string, Module>();

  constructor(
    private readonly modules: readonly Module[],
    ...repositories: ConstructorParameters<typeof Store>
  ) {
    super(...repositories);
  }

  override find(file: Coordinates): Promise<FoundFile | undefined> {
    return this.moduleOf(file) ? this.fetch(file) : super.find(file);
  }

  override async fetch(file: Coordinates): Promise<FoundFile> {
    const module = this.moduleOf(file);
    if (!module) return super.fetch(file);
    const isPom = file.extension === 'pom';
    const { path, exists } = isPom ? { path: module.file, exists: true } : builtFile(module, file.classifier);
    if (!exists)
      throw new ArtifactError(`${describeFile(file)} is not built`, {
        details: [`Looked for: ${path}`],
        fix: BUILD_FIX,
      });
    if (!isPom) this.built.set(path, module);
    return { path, origin: path, version: module.release.version, remote: false };
  }

  private moduleOf(file: Coordinates): Module | undefined {
    return this.modules.find((module) => isRelease(module, file));
  }
}
