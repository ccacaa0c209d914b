const shared = {
  testEnvironment: 'node',
  // The clean-up wraps execa's exit handlers again for each test file, until the stack overflows.
  testEnvironmentOptions: { globalsCleanup: 'off' },
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  testMatch: ['**/*.test.ts'],
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
};

export default {
  testTimeout: 240_000,
  projects: [
    // Needs only Node, npm and git, and takes the short cuts in test/support/quick/.
    {
      ...shared,
      displayName: 'unit',
      roots: ['<rootDir>/test'],
      testPathIgnorePatterns: ['/test/system/', '/test/puppet/'],
      moduleNameMapper: {
        '^fast-check$': '<rootDir>/test/support/quick/fast-check.ts',
        '/precompiled-templates\\.js$': '<rootDir>/test/support/quick/precompiled-templates.ts',
        ...shared.moduleNameMapper,
      },
      setupFilesAfterEnv: [...shared.setupFilesAfterEnv, '<rootDir>/test/support/quick/setup.ts'],
    },
    // Needs root and the Debian packages in test/system/packages/.
    { ...shared, displayName: 'system', roots: ['<rootDir>/test/system'] },
    // Too heavy for every change, so it runs only when it is asked for.
    { ...shared, displayName: 'puppet', roots: ['<rootDir>/test'], testMatch: ['<rootDir>/test/puppet/**/*.test.ts'] },
  ],
};
