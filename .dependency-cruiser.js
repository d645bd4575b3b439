// ESLint checks the direction of each import. A circle shows only in the whole graph, which this reads.
export default {
  forbidden: [
    {
      name: 'no-circular-files',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'no-circular-parts',
      comment: 'No two features, and no two hosts, may need each other, even through a third.',
      severity: 'error',
      scope: 'folder',
      from: { path: '^src/(features|engine|surfaces)/[^/]+$' },
      to: { circular: true },
    },
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true, tsConfig: { fileName: 'tsconfig.json' } },
};
