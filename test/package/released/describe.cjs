// Puts a build's public interface, and the events of a history, into lines that two builds can be compared by.
const { createHash } = require('node:crypto');

/** An option that becomes required would break its callers, so each optional one has a line that says so. */
function commandLine(command, path = []) {
  const here = path.join(' ') || 'airledger';
  return [
    ...command.registeredArguments.flatMap(({ required, variadic }, place) => [
      `${here} argument ${place + 1}`,
      ...(required ? [] : [`${here} argument ${place + 1} may be left out`]),
      ...(variadic ? [`${here} argument ${place + 1} may be repeated`] : []),
    ]),
    ...command.options.flatMap(({ long, short, required, mandatory, envVar, argChoices = [], defaultValue }) =>
      [
        required ? 'takes a value' : 'stands alone',
        !mandatory && 'may be left out',
        short && `is also ${short}`,
        envVar && `is also ${envVar}`,
        defaultValue !== undefined && `is by default ${defaultValue}`,
        argChoices.length > 0 && argChoices.map((choice) => `may be ${choice}`),
      ]
        .flat()
        .filter(Boolean)
        .map((fact) => `${here} ${long} ${fact}`),
    ),
    ...command.commands.flatMap((each) =>
      [each.name(), ...each.aliases()].flatMap((name) => [
        [...path, name].join(' '),
        ...commandLine(each, [...path, name]),
      ]),
    ),
  ];
}

function routes(all) {
  return all.flatMap(({ method, url, roles, query, takes, body }) => [
    ...roles.map((role) => `${method} ${url} for ${role}`),
    ...Object.keys(query?.shape ?? {}).map((name) => `${method} ${url} ?${name}`),
    ...Object.keys((!takes && body?.shape) || {}).map((name) => `${method} ${url} body.${name}`),
  ]);
}

const commands = (schemas) =>
  Object.entries(schemas).flatMap(([type, { shape }]) => Object.keys(shape).map((field) => `${type} ${field}`));

/** From the text of index.ts, since types leave nothing at run time. */
const exported = (source) =>
  [...source.matchAll(/export (?:type )?\{([^}]*)\}/g)].flatMap(([, names]) =>
    names.split(',').map((name) => name.trim().split(' ').at(-1)),
  );

exports.interfaceOf = ({ program, ROUTES, commandSchemas, topicsOf, indexSource, library }) => ({
  commandLine: commandLine(program),
  routes: routes(Object.values(ROUTES).flat()),
  commands: commands(commandSchemas),
  topics: Object.values(topicsOf({ topicPrefix: 'airledger' })),
  exports: [...exported(indexSource), ...Object.keys(library).map((name) => `Airledger.${name}`)],
});

const OPTIONS = { pinKey: 'a key for the tests, long enough to be one', now: () => Date.UTC(2024, 0, 1) };

/** Opens a ledger in `db` under a stopped clock, sends each batch, and gives the stored events, by stream. */
async function storedBy(Ledger, db, batches) {
  const ledger = await Ledger.open({ db }, OPTIONS);
  try {
    for (const batch of batches)
      await ledger.apply(
        batch.map((input) => ({ input })),
        { sender: 'test' },
      );
    const events = await ledger.log.readAll(0, 100_000);
    return events.sort((a, b) => (a.stream === b.stream ? a.revision - b.revision : a.stream < b.stream ? -1 : 1));
  } finally {
    await ledger.close();
  }
}

const digest = (data) => createHash('sha256').update(data).digest('hex').slice(0, 24);

/** A line for each event. */
exports.eventsOf = async (Ledger, db, batches) =>
  (await storedBy(Ledger, db, batches)).map(
    ({ stream, revision, type, data }) => `${stream} ${revision} ${type} ${digest(data)}`,
  );

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** The events of invoicing, whole but for the draft's id, which is random. */
exports.invoiceEventsOf = async (Ledger, db, batches) =>
  (await storedBy(Ledger, db, batches))
    .filter(({ type }) => /^(lines-drafted|invoices-)/.test(type))
    .map(({ data }) => JSON.parse(data.replace(UUID, 'ID')));
