/** The demo's companies. All are invented. */
export const DISTRIBUTORS = [
  { distributor: 'northlight', name: 'Northlight Marine Communications', taxRate: '0' },
  { distributor: 'kestrel', name: 'Kestrel Field Systems', taxRate: '20' },
  { distributor: 'austral', name: 'Austral Expedition Links', taxRate: '10' },
  { distributor: 'polyarny', name: 'ООО «Полярный меридиан»', taxRate: '20' },
  { distributor: 'taiga', name: 'АО «Тайга-Орбита»', taxRate: '20' },
  { distributor: 'hoshikaze', name: '星風テレメトリ株式会社', taxRate: '10' },
] as const;

export interface Market {
  distributors: readonly string[];
  customers: readonly string[];
}

export const WORLD: Market = {
  distributors: ['northlight', 'northlight', 'kestrel', 'austral'],
  customers: [
    'albatross-shipping',
    'basalt-mining',
    'cormorant-trawlers',
    'dunefield-survey',
    'fjordline-rescue',
    'highpass-relief',
    'longreach-news',
    'petrel-yachts',
    'saltmarsh-energy',
    'tern-aviation',
  ],
};

export const RUSSIA: Market = {
  distributors: ['polyarny', 'polyarny', 'taiga'],
  customers: ['amur-geo', 'belomor-flot', 'kedr-les', 'lena-trans', 'sever-burenie', 'tundra-tur', 'таймыр-авиа'],
};

export const JAPAN: Market = {
  distributors: ['hoshikaze'],
  customers: ['aozora-meters', 'hayate-fleet', 'kawasemi-agri', 'minato-vending', 'tsubame-cams', 'みなも水道'],
};

/** Left unspent, for whoever tries the demo to top up with. */
export const SPARE_PINS = {
  distributor: 'northlight',
  account: 'basalt-mining-001',
  amount: 500,
  pins: ['5000000000000001', '5000000000000002', '5000000000000003'],
};
