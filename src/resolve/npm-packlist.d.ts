declare module 'npm-packlist' {
  /** Takes as much of a node of npm's package tree as a package without bundled ones needs. */
  export default function packlist(
    tree: { path: string; package: object; isProjectRoot: boolean; edgesOut: Map<unknown, unknown> },
    options: { prefix: string; workspaces: string[] },
  ): Promise<string[]>;
}
