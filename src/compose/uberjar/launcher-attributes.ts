// Java heeds some attributes only under `java -jar`, and a spliced jar is started by its class.
import { placeOf, type Project } from '../../project/project.js';
import { toWords } from '../../project/schema/values.js';
import { describePlace } from '../../support/errors.js';
import type { Reporter } from '../../support/reporter.js';
import { mainArtifact, manifestOf } from './manifest.js';
import type { JarPlan } from './plan.js';

const toEveryClass = (option: string) => (value: string) =>
  value.split(/\s+/).map((name) => `${option}=${name}=ALL-UNNAMED`);

/** The options that do the same. */
const OPTIONS: Readonly<Record<string, (value: string) => string[]>> = {
  'Add-Opens': toEveryClass('--add-opens'),
  'Add-Exports': toEveryClass('--add-exports'),
  'Enable-Native-Access': (value) => [`--enable-native-access=${value}`],
  'Launcher-Agent-Class': () => ['-javaagent:JAR'],
};

export function warnOfLauncherAttributes(plan: JarPlan, project: Project, reporter: Reporter): void {
  const main = plan.untouched ? undefined : mainArtifact(plan);
  if (!main) return;
  const manifest = manifestOf(main);
  const given = toWords(project.settings.vars['java-args'])
    .join(' ')
    .replace(/(--add-\w+|--enable-native-access) /g, '$1=')
    .replace(/-javaagent:\S+/g, '-javaagent:JAR')
    .split(' ');
  for (const [name, optionsFor] of Object.entries(OPTIONS)) {
    const value = manifest.get(name.toLowerCase());
    const lacking = value ? optionsFor(value).filter((option) => !given.includes(option)) : [];
    if (lacking.length === 0) continue;
    reporter.warn(
      `${describePlace(placeOf(project, 'vars.java-args'))}: the manifest of ${main.id} has ${name}, which Java ignores ` +
        `once that jar is joined with others. Add ${lacking.join(' ')} to vars.java-args.`,
    );
  }
}
