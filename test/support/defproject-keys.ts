// The keys of Leiningen's defproject, by what ezbake does with each.

/** A value, and the settings that it gives. */
export const HONOURED = {
  description: ['"Text"', { description: 'Text' }],
  url: ['"https://example.org"', { url: 'https://example.org' }],
  license: ['{:name "MIT"}', { license: 'MIT' }],
  licenses: ['[{:name "MIT"} {:name "EPL"}]', { license: 'MIT, EPL' }],
  dependencies: ['[[g/a "1"]]', { dependencies: ['g:a:1'] }],
  'managed-dependencies': ['[[g/a "1"]]', { 'managed-dependencies': ['g:a:1'] }],
  exclusions: ['[g/a]', { exclusions: ['g:a'] }],
  'pedantic?': [':abort', { pedantic: 'abort' }],
  repositories: [
    '^:replace [["r" {:url "file:r" :checksum :warn :snapshots false}]]',
    { repositories: [{ id: 'r', url: 'file:r', checksum: 'warn', snapshots: false }] },
  ],
  'omit-default-repositories': ['true', { repositories: [] }],
  mirrors: ['{"central" {:url "file:m"}}', { mirrors: [{ of: 'central', url: 'file:m' }] }],
  'local-repo': ['"m2"', { 'local-repo': 'm2' }],
  checksum: [':ignore', { checksum: 'ignore' }],
  'offline?': ['true', { offline: true }],
  profiles: ['{:uberjar {:uberjar-name "p.jar"}}', { 'uberjar-name': 'p.jar' }],
  aot: [':all', { 'own-code': { aot: true, compiled: true } }],
  'source-paths': ['["other"]', { 'own-code': { 'source-paths': ['other'] } }],
  'java-source-paths': ['["other"]', { 'own-code': { 'source-paths': ['src', 'other'], compiled: true } }],
  'resource-paths': ['["other"]', { 'own-code': { 'resource-paths': ['other'] } }],
  'jar-exclusions': ['[#"a"]', { 'own-code': { exclusions: ['a'] } }],
  'jar-inclusions': ['[#"a"]', { 'own-code': { inclusions: ['a'] } }],
  'uberjar-inclusions': ['[#"a"]', { 'own-code': { inclusions: ['a'] } }],
  'uberjar-name': ['"a-%s.jar"', { 'uberjar-name': 'a-1.0.0.jar' }],
  'uberjar-exclusions': ['[#"a"]', { 'uberjar-exclusions': ['a'] }],
  'uberjar-merge-with': ['{"a" [slurp str spit]}', { 'uberjar-merge-with': [{ path: 'a', strategy: 'concat' }] }],
};

/** A value that gets a warning. */
export const WARNED = {
  plugins: '[[lein-tools-deps "0.4.5"]]',
  hooks: '[leiningen.hooks.difftest]',
  middleware: '[demo.plugin/middleware]',
  'prep-tasks': '[["protobuf" "compile"] "javac" "compile"]',
  filespecs: '[{:type :path :path "extra"}]',
  'omit-source': 'true',
  'auto-clean': 'false',
  manifest: '{"Add-Opens" "java.base/java.lang"}',
  main: 'demo.main',
  parent: '[org.example/parent "1"]',
  update: ':always',
};

/** By the reason why they cannot change what ships. */
export const HARMLESS = {
  'serve other tasks': `aliases release-tasks deploy-repositories deploy-branches signing install-releases? classifiers
    test-paths test-selectors monkeypatch-clojure-test repl-options clean-targets checkout-deps-shares native-path`,
  'describe the project in its POM': 'mailing-list scm pom-location pom-plugins pom-addition extensions',
  'concern only plugins, which get the warning':
    'plugin-repositories implicit-hooks implicit-middleware memoize-middleware?',
  "steer Leiningen's own JVMs, and so have acted on any jar that it built": `min-lein-version certificates injections
    java-agents javac-options warn-on-reflection global-vars java-cmd jvm-opts eval-in bootclasspath
    clean-non-project-classes`,
  'place files in the build folder, and not in the local repository': 'target-path compile-path jar-name',
};

export const HARMLESS_KEYS = Object.values(HARMLESS).flatMap((keys) => keys.split(/\s+/));
