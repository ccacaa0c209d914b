import { makeProject, stageIt } from '../support/project.js';
import { rawZip } from '../support/raw-zip.js';

const files = {
  'app.jar': rawZip({
    'META-INF/MANIFEST.MF': 'Main-Class: a.Main\nAdd-Opens: java.base/java.lang java.base/java.io\n',
    'a/Main.class': '',
  }),
  'lib.jar': rawZip({ 'META-INF/MANIFEST.MF': 'Add-Exports: java.base/sun.nio.ch\n', 'b/Lib.class': '' }),
};

async function warningsWith(javaArgs) {
  const settings = {
    runtime: 'jar',
    paths: ['lib.jar', 'app.jar'],
    vars: { 'main-class': 'a.Main', 'java-args': javaArgs },
  };
  return (await stageIt(makeProject(settings, files))).warnings.filter((warning) => warning.includes('manifest'));
}

test('field fault, "Add-Opens is lost once the main jar is spliced": a warning names the options until they are given', async () => {
  const lang = '--add-opens java.base/java.lang=ALL-UNNAMED';
  expect(await warningsWith(lang)).toEqual([
    expect.stringMatching(/app.jar has Add-Opens.* Add --add-opens=java.base\/java.io=ALL-UNNAMED to vars.java-args/),
  ]);
  expect(await warningsWith(`${lang} --add-opens=java.base/java.io=ALL-UNNAMED`)).toEqual([]);
});
