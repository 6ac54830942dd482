/** The demo's companies. All are invented. */
export const SELLER = {
  name: 'Meridian Airtime Ltd',
  address: '4 Signal Quay',
  city: 'Falmouth',
  postcode: 'TR11 0ZZ',
  country: 'GB',
  taxId: 'GB999999973',
  bankAccount: 'GB33BUKB20201555555555',
  paymentDetails: 'Please quote the invoice number.',
} as const;

export const DISTRIBUTORS = [
  {
    distributor: 'northlight',
    name: 'Northlight Marine Communications',
    taxRate: '0',
    taxCategory: 'reverse-charge',
    address: 'Kadeweg 18',
    city: 'Rotterdam',
    country: 'NL',
    taxId: 'NL999999999B99',
  },
  {
    distributor: 'kestrel',
    name: 'Kestrel Field Systems',
    taxRate: '20',
    address: '7 Mast Lane',
    city: 'Aberdeen',
    country: 'GB',
    taxId: 'GB888888888',
    paymentDays: 45,
    discount: '5',
  },
  {
    distributor: 'austral',
    name: 'Austral Expedition Links',
    taxRate: '10',
    address: '52 Icebreaker Wharf',
    city: 'Hobart',
    country: 'AU',
    paymentDays: 14,
  },
  {
    distributor: 'polyarny',
    name: 'ООО «Полярный меридиан»',
    taxRate: '20',
    address: 'ул. Маячная, 3',
    city: 'Мурманск',
    country: 'RU',
  },
  {
    distributor: 'taiga',
    name: 'АО «Тайга-Орбита»',
    taxRate: '20',
    address: 'пр. Связистов, 41',
    city: 'Томск',
    country: 'RU',
  },
  {
    distributor: 'hoshikaze',
    name: '星風テレメトリ株式会社',
    taxRate: '10',
    address: '星見町1-2-3',
    city: '横浜市',
    country: 'JP',
  },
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

/** The accounts whose usage also comes in a carrier's files. */
export const IMPORTED_ACCOUNTS = ['cormorant-trawlers-802', 'fjordline-rescue-804'];
