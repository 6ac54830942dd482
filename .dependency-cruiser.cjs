// Which folder may import which. Imports of types count too.
const LAYERS = ['domain', 'infra', 'projections', 'services'];
const CORE = ['projector', 'ledger', 'reports', 'audit', 'access'].map((name) => `services/core/${name}`);
const WAYS = 'http|kafka|import|radius|webhooks';

const rule = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

/** Each folder may import only those before it. */
const inOrder = (name, folders) =>
  folders
    .slice(0, -1)
    .map((folder, index) =>
      rule(
        name,
        `The order is ${folders.join(' < ')}.`,
        { path: `^${folder}/` },
        { path: `^(${folders.slice(index + 1).join('|')})/` },
      ),
    );

module.exports = {
  forbidden: [
    rule(
      'no-cycle',
      'No module may come to load itself.',
      {},
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    ),
    ...inOrder('layers', LAYERS),
    ...inOrder('core-order', CORE),
    rule(
      'pure-domain',
      'The domain touches no file, clock or network.',
      { path: '^domain/' },
      { dependencyTypes: ['core'], pathNot: '^(node:)?crypto$' },
    ),
    rule(
      'core-below-the-rest',
      'The core knows no way in or out.',
      { path: '^services/core/' },
      { path: '^services/', pathNot: '^services/core/' },
    ),
    rule(
      'ways-apart',
      'A way in or out imports the core, and no other way. The command line composes them.',
      { path: `^services/(${WAYS})/` },
      { path: '^services/', pathNot: '^services/(core|$1)/' },
    ),
    rule('cli-on-top', 'Nothing imports the command line.', { pathNot: '^services/cli/' }, { path: '^services/cli/' }),
    rule(
      'dashboard-apart',
      'The dashboard runs in a browser, and the server only serves its files.',
      { pathNot: '^services/dashboard/' },
      { path: '^services/dashboard/' },
    ),
    rule(
      'dashboard-over-http',
      'The dashboard knows the server only through its API.',
      { path: '^services/dashboard/' },
      { path: '^(infra|projections|services)/', pathNot: '^services/dashboard/' },
    ),
    rule('no-tests', 'The product needs nothing from test/ or scripts/.', {}, { path: '^(test|scripts)/' }),
  ],
  options: {
    doNotFollow: { path: 'node_modules|^dist/' },
    tsPreCompilationDeps: true,
  },
};
