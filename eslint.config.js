import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Data flows one way: a folder of src/ may import only those before it.
const FLOW = [
  'support',
  'formats',
  'project',
  'service',
  'resolve',
  'compose',
  'init',
  'stage',
  'check',
  'run',
  'package',
  'repo',
  'trial',
  'inspect',
  'api',
  'cli',
  'commands',
];

const flowRules = FLOW.slice(0, -1).map((folder, index) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${FLOW.slice(index + 1).join('|')})/`,
            message: `src/${folder} comes earlier in the flow; see docs/architecture.md.`,
          },
        ],
      },
    ],
  },
}));

export default typescript.config(
  { ignores: ['dist', 'coverage', '**/target', '**/output'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['bin/**', 'fixtures/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  flowRules,
);
