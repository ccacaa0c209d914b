// What ezbake reads and writes in a project's folder. A folder that is a project must not take in its own results.

export const OWN_FOLDERS: readonly string[] = ['target', 'output'];

const VERSION_CONTROL = ['.git', '.hg', '.svn'];
const PROJECT_FILE = /^(ezbake\.(ya?ml|json)|project\.clj)$/;

export const isProjectFile = (name: string): boolean => PROJECT_FILE.test(name);

/** Of the names in one folder, those that are no source: version control's, and beside a project file our results. */
export function skippedNames(names: readonly string[]): readonly string[] {
  return names.some(isProjectFile) ? [...VERSION_CONTROL, ...OWN_FOLDERS, 'ezbake.lock'] : VERSION_CONTROL;
}
