import { execa } from 'execa';
import { ezbake, ezbakeOk } from '../../support/cli.js';
import { HARMLESS_KEYS, HONOURED, WARNED } from '../../support/defproject-keys.js';
import { offlineLeiningen } from '../../support/leiningen.js';
import { repositoryFiles } from '../../support/maven.js';
import { jarOf } from '../../support/lein-project.js';
import { scratch, writeFiles } from '../../support/scratch.js';

test("each key in Leiningen's sample project is honoured, gets a warning, or is known to be harmless", async () => {
  const { stdout } = await execa('unzip', ['-p', '/usr/share/java/leiningen.jar', 'leiningen/help/sample']);
  const keys = stdout.match(/(?<=^ {2}:)[\w?-]+/gm);
  const known = [...Object.keys({ ...HONOURED, ...WARNED }), ...HARMLESS_KEYS];
  expect(keys.length).toBeGreaterThan(60);
  expect(keys.filter((key) => !known.includes(key))).toEqual([]);
});

test(':pedantic? :abort stops the builds that it stops in Leiningen', async () => {
  const { env, localRepo } = await offlineLeiningen();
  const graph = {
    'a:1': ['json:1'],
    'b:1': ['json:2'],
    'c:1': ['json:[1,)'],
    'd:1': ['json:[1]'],
    'json:1': [],
    'json:2': [],
  };
  const releases = Object.entries(graph).map(([name, needs]) => [name, { needs, jar: jarOf({ a: name }) }]);
  writeFiles(localRepo, repositoryFiles(Object.fromEntries(releases), 'maven-metadata-local.xml'));
  const choices = [
    '[[g/a "1"] [g/b "1"]]',
    '[[g/b "1"] [g/a "1"]]',
    '[[g/json "1"] [g/b "1"]]',
    '[[g/json "2"] [g/a "1"]]',
    '[[g/c "1"]]',
    '[[g/d "1"]]',
    '[[g/json "2"] [g/d "1"]]',
    '[[g/a "1"] [g/b "1"] [g/c "1"]] :managed-dependencies [[g/json "1"]]',
    '[[g/json "1"] [g/a "1"]] :managed-dependencies [[g/json "2"]]',
  ];
  const folders = choices.map((choice) =>
    scratch({
      'project.clj': `(defproject demo "1" :pedantic? :abort :offline? true :local-repo "${localRepo}"
        :repositories ^:replace [] :dependencies ${choice})`,
    }),
  );
  const program = `(require '[leiningen.core [classpath :as classpath] [main :as main] [project :as project]])
    (doseq [folder ${JSON.stringify(folders)}]
      (println (try (binding [main/*exit-process?* false *out* *err*]
                      (-> (project/read (str folder "/project.clj") [:user])
                          (->> (classpath/get-dependencies :dependencies :managed-dependencies)))
                      false)
                    (catch clojure.lang.ExceptionInfo _ true))))`;
  const java = ['-XX:TieredStopAtLevel=1', '-cp', '/usr/share/java/leiningen.jar', 'clojure.main', '-e', program];
  const theirs = (await execa('java', java, { env })).stdout.split('\n');
  const ours = [];
  for (const folder of folders)
    ours.push(String((await ezbake(folder, ['manifest'], { env })).stderr.includes('"pedantic" is abort')));
  expect(new Set(theirs)).toEqual(new Set(['true', 'false']));
  expect(ours).toEqual(theirs);
});

test('the advice about :aot works: after it the classes ship, with no setting', async () => {
  const { env, localRepo, lein } = await offlineLeiningen();
  const folder = scratch({
    'project.clj': `(defproject org.example/demo "1.0.0" :local-repo "${localRepo}" :repositories ^:replace []
      :dependencies [[org.clojure/clojure "1.x"]]
      :java-source-paths ["java"]
      :profiles {:uberjar {:aot :all}})`,
    'java/demo/Word.java': 'package demo; public class Word { public static final String IT = "compiled"; }',
    'src/demo/main.clj': '(ns demo.main (:gen-class)) (defn -main [] (println demo.Word/IT))',
  });
  const stage = async () => (await ezbakeOk(folder, ['stage', '--offline'], { env })).stderr;
  await lein(folder, ['install']);
  const [, advice] = /run "lein (.*?)"/.exec(await stage());
  await lein(folder, advice.split(' '));
  expect(await stage()).not.toContain('Clojure source');
  expect((await execa('java', ['-cp', 'target/staging/demo.jar', 'demo.main'], { cwd: folder })).stdout).toBe(
    'compiled',
  );
});
