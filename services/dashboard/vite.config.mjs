const API = process.env.AIRLEDGER_URL ?? 'http://127.0.0.1:8080';

export default {
  build: {
    outDir: '../../dist/services/dashboard',
    emptyOutDir: true,
    // The server's Content-Security-Policy allows nothing inline.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      checks: { pluginTimings: false },
      onwarn: (log, warn) => log.code === 'MODULE_LEVEL_DIRECTIVE' || warn(log),
    },
  },
  server: { proxy: { '/v1': API } },
};
